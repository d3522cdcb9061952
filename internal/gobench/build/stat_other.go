//go:build !unix

package build

import "time"

// accessTime knows none here. Windows may note an access an hour late.
func accessTime(string) time.Time { return time.Time{} }

// sameOwner knows no owners here, and git itself says how to trust a repository.
func sameOwner(string, string) bool { return false }
