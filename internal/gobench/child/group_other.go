//go:build !unix

package child

import (
	"os/exec"
	"sync"
)

// CanPause reports whether Pause and Resume work here.
const CanPause = false

// Pause does nothing here.
func (*Cmd) Pause() {}

// Resume does nothing here.
func (*Cmd) Resume() {}

// leadGroup leaves the default, by which a context kills only the process itself.
func leadGroup(*exec.Cmd) {}

var guard = sync.OnceFunc(endChildrenOnExit)

func start(c *Cmd) error {
	guard()
	return c.Cmd.Start()
}

func forget(*Cmd) {}
