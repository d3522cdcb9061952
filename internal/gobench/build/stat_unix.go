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

func sameOwner(path, other string) bool {
	var mine, theirs unix.Stat_t
	return unix.Stat(path, &mine) == nil && unix.Stat(other, &theirs) == nil && mine.Uid == theirs.Uid
}
