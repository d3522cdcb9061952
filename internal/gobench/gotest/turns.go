package gotest

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"sync"
	"time"

	"github.com/crossover/crossover/internal/gobench/benchdata"
)

// Turns says how two binaries alternate on a benchmark.
type Turns struct {
	Name       string
	Iterations int           // in a run
	Runs       int           // of each binary
	Patience   time.Duration // for one run, or the start of a process

	// Light says that a run allocates too little to start a collection. Those between
	// runs then stop the world, and need not wait for a core that is busy.
	Light bool
}

var errNoTurns = errors.New("its runs cannot be told apart as they end")

// Alternate starts each binary once, and lets the two take turns in shuffled pairs.
// The one that waits is stopped by a signal. No process starts between the two runs
// of a pair, so they see the same machine, and cost little.
//
// An error says only that this does not work, perhaps because two processes cannot be
// alive at once. [Runner.Run] tells whether the benchmark is at fault.
func (r Runner) Alternate(ctx context.Context, binaries [2]*Binary, t Turns) ([][2]Result, error) {
	if !canPause {
		return nil, errors.ErrUnsupported
	}
	ctx, cancel := context.WithTimeout(ctx, r.Timeout)
	defer cancel()
	players := [2]*player{{Turns: t, binary: binaries[0]}, {Turns: t, binary: binaries[1]}}
	var timed [][2]int
	var err error
	for err == nil && max(players[0].runs, players[1].runs) < t.Runs {
		var runs [2]int
		for _, side := range rand.Perm(2) {
			if err == nil {
				runs[side], err = players[side].turn(ctx)
			}
		}
		if err == nil {
			timed = append(timed, runs)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}

	// Both end in their own time, so that they clean up.
	var results [2][]Result
	var errs [2]error
	var both sync.WaitGroup
	for side, p := range players {
		both.Go(func() { results[side], errs[side] = p.finish() })
	}
	both.Wait()
	if err := errors.Join(err, errs[0], errs[1]); err != nil {
		return nil, err
	}
	if len(timed) == 0 {
		return nil, errNoTurns
	}
	pairs := make([][2]Result, len(timed))
	for i, runs := range timed {
		pairs[i] = [2]Result{results[0][runs[0]], results[1][runs[1]]}
	}
	return pairs, nil
}

// A player is a process that runs a benchmark again and again.
type player struct {
	Turns
	binary *Binary
	cmd    *exec.Cmd // nil before its first turn
	pipe   *os.File
	lines  *bufio.Reader
	output limitedBuffer
	runs   int // that it has reported
}

var timeOfRun = regexp.MustCompile(`\d\t *([\d.]+) ns/op`)

func (p *player) start(ctx context.Context) error {
	pipe, toPipe, err := os.Pipe()
	if err != nil {
		return err
	}
	defer toPipe.Close()
	args := benchArgs(Exactly(p.Name), strconv.Itoa(p.Iterations)+"x", "-test.count="+strconv.Itoa(p.Runs))
	cmd := Command(ctx, p.binary.Dir, p.binary.Path, args...)
	cmd.Stdout, cmd.Stderr = toPipe, toPipe
	if p.Light {
		cmd.Env = append(cmd.Environ(), "GODEBUG=gcstoptheworld=2,"+os.Getenv("GODEBUG"))
	}
	if err := cmd.Start(); err != nil {
		return errors.Join(err, pipe.Close())
	}
	p.cmd, p.pipe, p.lines = cmd, pipe, bufio.NewReader(io.TeeReader(pipe, &p.output))
	return nil
}

// turn lets the process go on until it has timed a whole run, and returns which.
//
// Package testing collects garbage before each run, and the signal nearly always lands
// there. If it is late, the run takes longer than the turn in which it ends.
func (p *player) turn(ctx context.Context) (run int, err error) {
	start := time.Now()
	if p.cmd != nil {
		resume(p.cmd)
	} else if err := p.start(ctx); err != nil {
		return 0, err
	}
	defer pause(p.cmd)
	err = p.pipe.SetReadDeadline(start.Add(p.Patience))
	for err == nil || errors.Is(err, bufio.ErrBufferFull) {
		var line []byte
		line, err = p.lines.ReadSlice('\n')
		if m := timeOfRun.FindSubmatch(line); m != nil {
			p.runs++
			if ns, _ := strconv.ParseFloat(string(m[1]), 64); ns*float64(p.Iterations) <= float64(time.Since(start)) {
				return p.runs - 1, nil
			}
		}
	}
	return 0, err
}

// finish lets the process end, and returns the results of all its runs.
func (p *player) finish() ([]Result, error) {
	if p.cmd == nil {
		return nil, errNoTurns
	}
	defer p.pipe.Close()
	resume(p.cmd)
	var draining sync.WaitGroup
	_ = p.pipe.SetReadDeadline(time.Time{}) // turn has shown that the pipe takes one
	draining.Go(func() { _, _ = io.Copy(io.Discard, p.lines) })
	err := p.cmd.Wait()
	_ = p.pipe.SetReadDeadline(time.Now().Add(p.cmd.WaitDelay)) // a child may hold it open
	draining.Wait()
	if err != nil || bytes.Contains(p.output.data, []byte(failure)) {
		return nil, errors.Join(err, errNoTurns)
	}
	data, err := readResults(p.output.data)
	if err != nil {
		return nil, err
	}
	if len(timeOfRun.FindAll(p.output.data, -1)) != p.Runs {
		return nil, errNoTurns
	}
	return p.split(data)
}

// split returns a result for each run, if each gave a time and the same other units.
func (p *player) split(data *benchdata.Data) ([]Result, error) {
	var results []Result
	for run := range p.Runs {
		r := resultOf(data, p.Name, run)
		if _, timed := r.Values["sec/op"]; !timed || run > 0 && len(r.Units) != len(results[0].Units) {
			return nil, errNoTurns
		}
		results = append(results, r)
	}
	return results, nil
}
