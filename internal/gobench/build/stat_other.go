//go:build !unix

package build

import "time"

// accessTime knows none here. Windows may note an access an hour late.
func accessTime(string) time.Time { return time.Time{} }

// ownerOf knows none here, and git itself says how to trust a repository.
func ownerOf(string) int { return -1 }
