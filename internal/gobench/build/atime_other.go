//go:build !unix

package build

import "time"

// accessTime knows none here. Windows may note an access an hour late.
func accessTime(string) time.Time { return time.Time{} }
