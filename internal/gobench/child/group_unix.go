//go:build unix

package child

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"sync"
	"syscall"
	"time"
)

// PeakMemory returns the most bytes that a command which has ended held at once, or 0 if that is not known.
func (c *Cmd) PeakMemory() int64 {
	if c.ProcessState == nil {
		return 0
	}
	usage, ok := c.ProcessState.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	unit := int64(1 << 10)
	if runtime.GOOS == "darwin" {
		unit = 1
	}
	return unit * int64(usage.Maxrss) //nolint:unconvert // it has 32 bits on some systems
}

// signal fails only if the group has ended, which its output shows.
func (c *Cmd) signal(s syscall.Signal) { _ = syscall.Kill(-c.Process.Pid, s) }

func killGroupOnCancel(cmd *exec.Cmd) {
	cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
}

// running holds the commands between Start and Wait.
var running struct {
	sync.Mutex
	commands map[*Cmd]bool // nil before the first
	guardian io.Writer
}

func start(c *Cmd) error {
	running.Lock()
	defer running.Unlock()
	if running.commands == nil {
		running.commands = map[*Cmd]bool{}
		running.guardian = startGuardian()
		handleCtrlZ()
	}
	// Linux may schedule each session as a group, which would change how two benchmarks share a core.
	c.SysProcAttr = &syscall.SysProcAttr{Setpgid: c.Benchmark, Setsid: !c.Benchmark}
	if err := c.Cmd.Start(); err != nil {
		return err
	}
	running.commands[c] = true
	tellGuardian()
	return nil
}

func forget(c *Cmd) {
	running.Lock()
	defer running.Unlock()
	delete(running.commands, c)
	tellGuardian()
}

// guardianScript reads lines that list the running groups. Its input ends when this process does,
// however that happens, and it then kills the groups of the last line.
const guardianScript = `trap '' HUP INT TERM
while read -r line; do groups=$line; done
for group in $groups; do kill -s KILL -- "-$group"; done`

// startGuardian returns the input of a new guardian. Without a shell there is none.
func startGuardian() io.Writer {
	cmd := exec.Command("/bin/sh", "-c", guardianScript)
	cmd.Dir = "/"
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true} // out of reach of what kills this process's group
	input, err := cmd.StdinPipe()
	if err != nil || cmd.Start() != nil {
		return io.Discard
	}
	return input
}

func tellGuardian() {
	var line []byte
	for c := range running.commands {
		line = fmt.Append(line, c.Process.Pid, " ")
	}
	_, _ = running.guardian.Write(append(line, '\n')) // if it was killed, nothing more can be done
}

func handleCtrlZ() {
	if signal.Ignored(syscall.SIGTSTP) {
		return
	}
	requests := make(chan os.Signal, 1)
	signal.Notify(requests, syscall.SIGTSTP)
	go func() {
		for range requests {
			stopUntilContinued()
		}
	}()
}

// stopUntilContinued kills the benchmarks, and stops this process. No command starts meanwhile.
func stopUntilContinued() {
	running.Lock()
	defer running.Unlock()
	stops.Add(1)
	for c := range running.commands {
		if c.Benchmark {
			c.signal(syscall.SIGKILL)
		}
	}
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	since := time.Now()
	if syscall.Kill(os.Getpid(), syscall.SIGSTOP) == nil {
		<-continued
	}
	stopped.Add(int64(time.Since(since)))
}
