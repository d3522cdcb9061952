//go:build unix

package build

import (
	"time"

	"golang.org/x/sys/unix"
)

// accessTime returns when a file was last read. One that is gone was used just now.
func accessTime(path string) time.Time {
	var info unix.Stat_t
	if unix.Stat(path, &info) != nil {
		return time.Now()
	}
	return time.Unix(info.Atim.Unix())
}

// ownerOf returns the user who owns a file, or -1.
func ownerOf(path string) int {
	var info unix.Stat_t
	if unix.Stat(path, &info) != nil {
		return -1
	}
	return int(info.Uid)
}
