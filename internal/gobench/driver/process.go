package driver

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/format"
)

// A benchProcess runs a benchmark again and again, and is stopped between its turns.
type benchProcess struct {
	alternation
	binary   *build.Binary
	cmd      *exec.Cmd // nil before its first turn
	pipe     *os.File
	lines    *bufio.Reader // reads pipe, and copies it to output
	output   limitedBuffer
	reported int // runs so far
}

func (p *benchProcess) start(ctx context.Context) error {
	pipe, toPipe, err := os.Pipe()
	if err != nil {
		return err
	}
	defer toPipe.Close()
	args := benchArgs(exactly(p.name), Iterations(p.iterations))
	args = append(args, "-test.count="+strconv.Itoa(p.runs))
	cmd := build.Command(ctx, p.binary.Dir, p.binary.Path, args...)
	cmd.Stdout, cmd.Stderr = toPipe, toPipe
	if p.lowAlloc {
		cmd.Env = append(cmd.Environ(), "GODEBUG=gcstoptheworld=2,"+os.Getenv("GODEBUG"))
	}
	if err := cmd.Start(); err != nil {
		return errors.Join(err, pipe.Close())
	}
	p.cmd = cmd
	p.pipe = pipe
	p.lines = bufio.NewReader(io.TeeReader(pipe, &p.output))
	return nil
}

// turn lets the process go on until it has timed a whole run, and returns which.
//
// Package testing collects garbage before each run, and the signal nearly always lands
// there. If it is late, the run takes longer than the turn in which it ends.
func (p *benchProcess) turn(ctx context.Context) (run int, err error) {
	start := time.Now()
	if p.cmd != nil {
		resume(p.cmd)
	} else if err := p.start(ctx); err != nil {
		return 0, err
	}
	defer pause(p.cmd)
	if err := p.pipe.SetReadDeadline(start.Add(p.runTimeout)); err != nil {
		return 0, err
	}
	for {
		line, err := p.lines.ReadSlice('\n')
		if m := timeOfRun.FindSubmatch(line); m != nil {
			p.reported++
			ns, _ := strconv.ParseFloat(string(m[1]), 64) // finish parses it with care
			if ns*float64(p.iterations) <= float64(time.Since(start)) {
				return p.reported - 1, nil
			}
		}
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return 0, err
		}
	}
}

// finish lets the process end, and returns the results of all its runs.
func (p *benchProcess) finish() ([]format.Result, error) {
	if p.cmd == nil {
		return nil, errCannotAlternate
	}
	if err := p.wait(); err != nil || reportsFailure(p.output.data) {
		return nil, errors.Join(err, errCannotAlternate)
	}
	return p.results()
}

// wait reads the rest of the output, until the process ends.
func (p *benchProcess) wait() error {
	defer p.pipe.Close()
	resume(p.cmd)
	_ = p.pipe.SetReadDeadline(time.Time{}) // turn has shown that the pipe takes one
	var draining sync.WaitGroup
	draining.Go(func() { _, _ = io.Copy(io.Discard, p.lines) })
	err := p.cmd.Wait()
	_ = p.pipe.SetReadDeadline(time.Now().Add(p.cmd.WaitDelay)) // a child may hold it open
	draining.Wait()
	return err
}

// results returns a result for each run, if each gave a time and the same other units.
func (p *benchProcess) results() ([]format.Result, error) {
	data, err := readResults(p.output.data)
	if err != nil {
		return nil, err
	}
	if len(timeOfRun.FindAll(p.output.data, -1)) != p.runs {
		return nil, errCannotAlternate
	}
	results := make([]format.Result, p.runs)
	for run := range results {
		results[run] = resultOf(data, p.name, run)
		_, timed := results[run].Values[format.TimeUnit]
		if !timed || len(results[run].Units) != len(results[0].Units) {
			return nil, errCannotAlternate
		}
	}
	return results, nil
}
