package inside

import (
	"bufio"
	"os"
	"reflect"
	"strings"
	"syscall"
	"unsafe"
)

// An Agent obeys the tool's commands, at the places where package testing calls it.
type Agent struct {
	commands *bufio.Reader
	target   string // the benchmark to go on to; "" once the tool has hung up
	line     []byte // kept, so that replies make little garbage
}

// New returns the agent of this process, or nil if it was not started by the tool.
func New() *Agent {
	if os.Getenv(Variable) == "" {
		return nil
	}
	// A process that a benchmark starts must not take itself for this one.
	_ = os.Unsetenv(Variable)
	syscall.CloseOnExec(commandsFD)
	syscall.CloseOnExec(repliesFD)
	prepareProfiles()
	a := &Agent{commands: bufio.NewReader(rawReader(commandsFD))}
	a.target = a.receive().Name
	return a
}

//go:nocheckptr
func (s Store) apply() {
	variable := unsafe.Add(reflect.ValueOf(New).UnsafePointer(), s.Offset)
	copy(unsafe.Slice((*byte)(variable), len(s.Bytes)), s.Bytes)
}

// IsTarget reports whether the benchmark of that name is the one to serve.
func (a *Agent) IsTarget(name string) bool { return name == a.target }

// LeadsToTarget reports whether the benchmark of that name may hold the target.
func (a *Agent) LeadsToTarget(name string) bool { return strings.HasPrefix(a.target, name+"/") }

// receive waits for a command. When there are no more, each is Leave, with no name.
func (a *Agent) receive() Command {
	if line, err := a.commands.ReadString('\n'); err == nil {
		if c, err := parseCommand(line); err == nil {
			return c
		}
	}
	return Command{Verb: Leave}
}

func (a *Agent) send(r Reply) {
	a.line = r.append(a.line[:0])
	rawWrite(repliesFD, a.line)
}

// hangUp tells the tool that a benchmark has failed. The process ends in its own time.
func (a *Agent) hangUp() {
	a.target = ""
	_ = syscall.Close(repliesFD)
}
