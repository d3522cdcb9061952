package agent

import (
	"bufio"
	"errors"
	"io"
	"os"
	"time"

	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// A Process is a test binary whose agent is at work.
type Process struct {
	cmd               *child.Cmd
	commands, replies *os.File
	lines             *bufio.Reader
}

// ErrEnded says that a process gave no reply: its benchmark failed or skipped, or was not found.
var ErrEnded = errors.New("the benchmark ended")

// Start starts a process whose agent takes commands.
func Start(cmd *child.Cmd) (*Process, error) {
	itsCommands, commands, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer itsCommands.Close()
	replies, itsReplies, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, commands.Close())
	}
	defer itsReplies.Close()
	cmd.ExtraFiles = []*os.File{itsCommands, itsReplies}
	// Pages that the collector frees stay mapped, so that no slice pays to get them back.
	cmd.Env = append(cmd.Env, inside.Variable+"=1", "GODEBUG=madvdontneed=0,"+os.Getenv("GODEBUG"))
	if err := cmd.Start(); err != nil {
		return nil, errors.Join(err, commands.Close(), replies.Close())
	}
	return &Process{cmd: cmd, commands: commands, replies: replies, lines: bufio.NewReader(replies)}, nil
}

// Send sends a command. If the process has ended, Receive says so.
func (p *Process) Send(c inside.Command) { _, _ = io.WriteString(p.commands, c.String()) }

// SetDeadline sets when Receive gives up, even one that is waiting already.
func (p *Process) SetDeadline(t time.Time) { _ = p.replies.SetReadDeadline(t) } // a pipe can have one

// Receive waits for a reply.
func (p *Process) Receive() (inside.Reply, error) {
	line, err := p.lines.ReadString('\n')
	if errors.Is(err, io.EOF) {
		return inside.Reply{}, ErrEnded
	}
	if err != nil {
		return inside.Reply{}, err
	}
	return inside.ParseReply(line)
}

// Dismiss has the process skip its other benchmarks, and so clean up and end. Wait must follow.
func (p *Process) Dismiss() { p.commands.Close() }

// Wait waits for the process to end.
func (p *Process) Wait() error {
	defer p.replies.Close()
	p.SetDeadline(time.Time{})
	go func() { _, _ = io.Copy(io.Discard, p.replies) }() // a reply that no one reads must not hold it up
	return p.cmd.Wait()
}
