package build

import (
	"os"
	"os/exec"
)

// link makes a name for a file or a folder. Most users may not make symbolic links, but anyone may
// make a hard link to a file, and a junction to a folder.
func link(target, name string) error {
	if os.Symlink(target, name) == nil {
		return nil
	}
	if info, err := os.Stat(target); err != nil || !info.IsDir() {
		return os.Link(target, name)
	}
	// Only cmd makes junctions. The paths reach it as variables, so that it takes no part for syntax.
	cmd := exec.Command("cmd", "/d", "/v:on", "/c", "mklink", "/j", "!LINK_NAME!", "!LINK_TARGET!")
	cmd.Env = append(os.Environ(), `LINK_NAME="`+name+`"`, `LINK_TARGET="`+target+`"`)
	return cmd.Run()
}
