//go:build !unix

package child

import (
	"os/exec"
	"sync"
)

// PeakMemory returns 0, since it is not known here.
func (*Cmd) PeakMemory() int64 { return 0 }

// killGroupOnCancel leaves the default, by which a context kills only the process itself.
func killGroupOnCancel(*exec.Cmd) {}

var guard = sync.OnceFunc(endChildrenOnExit)

func start(c *Cmd) error {
	guard()
	return c.Cmd.Start()
}

func forget(*Cmd) {}
