package driver

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/format"
)

// A benchProcess runs a benchmark again and again, and is stopped between its turns.
type benchProcess struct {
	alternation
	binary *build.Binary
	cmd    *child.Cmd // nil before its first turn
	pipe   *os.File
	output *transcript // of what has been read from pipe

	reported int // the runs that its turns have taken or dropped
}

func (p *benchProcess) start(ctx context.Context) error {
	pipe, toPipe, err := os.Pipe()
	if err != nil {
		return err
	}
	defer toPipe.Close()
	args := benchArgs(exactly(p.name), Iterations(p.iterations))
	cmd := p.binary.Command(ctx, append(args, "-test.count="+strconv.Itoa(p.runs))...)
	cmd.Stdout, cmd.Stderr = toPipe, toPipe
	if p.lowAlloc {
		cmd.Env = append(cmd.Env, "GODEBUG=gcstoptheworld=2,"+os.Getenv("GODEBUG"))
	}
	if err := cmd.Start(); err != nil {
		return errors.Join(err, pipe.Close())
	}
	p.cmd = cmd
	p.pipe = pipe
	return nil
}

// turn lets the process go on until it has timed a whole run, and returns which.
//
// Package testing collects garbage before each run, and the signal nearly always lands
// there. If it is late, the run takes longer than the turn in which it ends.
func (p *benchProcess) turn(ctx context.Context) (run int, err error) {
	start := time.Now()
	if p.cmd != nil {
		p.cmd.Resume()
	} else if err := p.start(ctx); err != nil {
		return 0, err
	}
	defer p.cmd.Pause()
	if err := p.pipe.SetReadDeadline(start.Add(p.runTimeout)); err != nil {
		return 0, err
	}
	for {
		run = p.reported
		if err := p.await(run); err != nil {
			return 0, err
		}
		p.reported++
		ns := p.output.results[p.name][run].Nanoseconds()
		if ns*float64(p.iterations) <= float64(time.Since(start)) {
			return run, nil
		}
	}
}

// await reads the output until a run has been reported.
func (p *benchProcess) await(run int) error {
	var buffer [4096]byte
	for len(p.output.results[p.name]) <= run {
		n, err := p.pipe.Read(buffer[:])
		_, _ = p.output.Write(buffer[:n]) // a transcript takes any write
		if err != nil {
			return err
		}
	}
	return nil
}

// finish lets the process end, and returns the results of all its runs, if each gave a time.
func (p *benchProcess) finish() ([]format.Result, error) {
	if p.cmd == nil {
		return nil, errCannotAlternate
	}
	err := p.wait()
	results := p.output.results[p.name]
	isUntimed := func(r format.Result) bool { return r.Nanoseconds() == 0 || r.Iterations == 0 }
	if err != nil || len(p.output.failed) > 0 || len(results) != p.runs || slices.ContainsFunc(results, isUntimed) {
		return nil, errors.Join(err, errCannotAlternate)
	}
	return results, nil
}

// wait reads the rest of the output, until the process ends.
func (p *benchProcess) wait() error {
	defer p.pipe.Close()
	p.cmd.Resume()
	_ = p.pipe.SetReadDeadline(time.Time{}) // turn has shown that the pipe takes one
	var draining sync.WaitGroup
	draining.Go(func() { _, _ = io.Copy(p.output, p.pipe) })
	err := p.cmd.Wait()
	_ = p.pipe.SetReadDeadline(time.Now().Add(p.cmd.WaitDelay)) // a child may hold it open
	draining.Wait()
	return err
}
