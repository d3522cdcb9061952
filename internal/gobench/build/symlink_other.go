//go:build !windows

package build

import "os"

// link makes a name for a file or a folder.
func link(target, name string) error { return os.Symlink(target, name) }
