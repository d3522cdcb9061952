// Command gatecheck measures how often tune gate raises a false alarm, and how often
// it catches 5% more work, on real binaries. It does the same for go test -count 10
// with benchstat's test.
package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/perf/benchmath"

	"github.com/crossover/crossover/internal/gobench/benchdata"
	"github.com/crossover/crossover/internal/gobench/benchstat"
	"github.com/crossover/crossover/internal/gobench/gate"
	"github.com/crossover/crossover/internal/gobench/gotest"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/present/table"
)

var (
	trials    = flag.Int("trials", 100, "trials of the gate for each row")
	plain     = flag.Int("plain", 20, "trials of go test -count 10 for each row")
	only      = flag.String("only", "", "run only the rows whose name, such as \"busy +5% work\", holds this `text`")
	pool      = flag.Int("pool", 0, "draw each source's layouts from this odd `number`, each linked once; 0 links them all afresh")
	benchtime = flag.String("benchtime", "100ms", "of go test")
)

const sourceFile = "work_test.go"

// source is a benchmark of about 2 µs. The padding is other code, which makes a
// different binary and moves the loop.
const source = `package work

import "testing"

var table [256]uint32
var Sink uint32

//go:noinline
func padding(x uint32) uint32 {
%s	return x
}

//go:noinline
func hash(n int) (h uint32) {
	for i := range n {
		h = h*31 + table[i&255] ^ uint32(i)
	}
	return h
}

func BenchmarkWork(b *testing.B) {
	Sink = padding(Sink)
	for b.Loop() {
		Sink += hash(%d)
	}
}
`

func main() {
	if err := run(context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, "gatecheck:", err)
		os.Exit(2)
	}
}

func write(padding, work int) error {
	return os.WriteFile(sourceFile, fmt.Appendf(nil, source, strings.Repeat("\tx = x*x + 7\n", padding), work), 0o666)
}

func run(ctx context.Context) error {
	if pool := os.Getenv(poolVariable); pool != "" {
		return standIn(pool, os.Args[1:])
	}
	flag.Parse()
	dir, err := os.MkdirTemp("", "gatecheck")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	err = errors.Join(os.Chdir(dir), os.WriteFile("go.mod", []byte("module example.com/work\n\ngo 1.26\n"), 0o666), write(0, 1000))
	for _, args := range []string{"init -q", "add .", "-c user.name=gatecheck -c user.email= commit -qm base"} {
		if err == nil {
			_, err = gotest.Output(gotest.Command(ctx, "", "git", strings.Fields(args)...))
		}
	}
	if err == nil && *pool > 0 {
		err = installPool(filepath.Join(dir, ".git", "pool"), *pool)
	}
	if err != nil {
		return err
	}
	out := table.Table{Header: []string{"machine", "change", "gate: regression", "improvement", "undecided", "measuring: median", "9 in 10", "longest", "benchstat: slower", "faster"}}
	for _, machine := range []string{"quiet", "busy"} {
		var stop atomic.Bool
		go func() {
			for machine == "busy" && !stop.Load() {
				continue
			}
		}()
		for _, work := range []int{1000, 1050} {
			change := fmt.Sprintf("%+d%% work", work/10-100)
			if !strings.Contains(machine+" "+change, *only) {
				continue
			}
			gated, err := tryGate(ctx, work, filepath.Join(dir, ".git", "samples"))
			if err != nil {
				return err
			}
			unpaired, err := tryPlain(ctx, work)
			if err != nil {
				return err
			}
			out.Add(slices.Concat([]string{machine, change}, gated, unpaired)...)
		}
		stop.Store(true)
	}
	return out.Text(os.Stdout)
}

func tryGate(ctx context.Context, work int, out string) ([]string, error) {
	counts, times := map[verdict.Verdict]int{}, []time.Duration{}
	for trial := range max(*trials, 1) {
		padding := 1 + trial
		if *pool > 0 {
			padding = 1 + 9*(trial%2) // few sources, so that the pool fills
		}
		if err := write(padding, work); err != nil {
			return nil, err
		}
		var log bytes.Buffer
		rows, err := gate.Run(ctx, gate.Options{
			Rules: verdict.Rules{Tolerance: 0.02}, Runner: gotest.Runner{Timeout: time.Minute},
			Base: "HEAD", Bench: ".", Budget: time.Minute, Slice: gate.DefaultSlice, Out: out,
		}, &log)
		if err != nil {
			return nil, err
		}
		took, err := time.ParseDuration(regexp.MustCompile(`(\S+) of measuring`).FindStringSubmatch(log.String())[1])
		if err != nil {
			return nil, err
		}
		fmt.Fprintf(os.Stderr, "%d steps, trial %d: %s, %.3f×, in %v\n", work, 1+trial, rows[0].Verdict, rows[0].Ratio, took)
		counts[rows[0].Verdict]++
		times = append(times, took)
	}
	slices.Sort(times)
	return []string{
		fmt.Sprintf("%d of %d", counts[verdict.Regression], len(times)), fmt.Sprint(counts[verdict.Improvement]), fmt.Sprint(counts[verdict.Undecided]),
		times[len(times)/2].String(), times[(len(times)-1)*9/10].String(), times[len(times)-1].String(),
	}, nil
}

func tryPlain(ctx context.Context, work int) ([]string, error) {
	var slower, faster int
	for trial := range *plain {
		var sides [2][]float64
		for side := range sides {
			if err := write(side*(1+trial), []int{1000, work}[side]); err != nil {
				return nil, err
			}
			out, err := gotest.Output(gotest.Command(ctx, "", "go", "test", "-bench=.", "-count=10", "-benchtime="+*benchtime))
			if err != nil {
				return nil, err
			}
			data, err := benchdata.Read("go test", bytes.NewReader(out))
			if err != nil {
				return nil, err
			}
			sides[side] = data.Samples[data.Keys[0]]
		}
		switch r := benchstat.Compare("", sides[0], sides[1], benchmath.AssumeNothing); {
		case r.Comparison.P >= r.Comparison.Alpha:
		case r.New.Center > r.Old.Center:
			slower++
		default:
			faster++
		}
	}
	return []string{fmt.Sprintf("%d of %d", slower, *plain), fmt.Sprint(faster)}, nil
}
