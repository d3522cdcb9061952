// Command peers prints the speed of the kernels over that of other libraries, by
// size, from timings paired in one run. README.md says how to run it.
package main

import (
	"context"
	"flag"
	"fmt"
	"math"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/machine"
	"github.com/crossover/crossover/kernels"
)

// A contest is a kernel against a peer, at several sizes.
type contest struct {
	name    string
	sizes   []int
	threads int // 1 if zero

	// at returns the comparison on one size, with the peer as A, and how many
	// operations a call of either makes.
	at func(size int) (e harness.Experiment, repeats int)
}

// versus is contest.at for calls that make one operation each.
func versus[In, Out any](w harness.Workload[In, Out], peer, ours func(In) Out) func(int) (harness.Experiment, int) {
	return func(size int) (harness.Experiment, int) {
		w.Sizes = []int{size}
		return harness.NewComparison("contest", harness.Func("peer", peer), harness.Func("ours", ours), w), 1
	}
}

// A repeater makes an operation n times. A peer in C loops in C, so that it does
// not pay for cgo.
type repeater[In, Out any] func(in In, n int) Out

// looped returns the repeater of a Go function.
func looped[In, Out any](f func(In) Out) repeater[In, Out] {
	return func(in In, n int) (out Out) {
		for range n {
			out = f(in)
		}
		return out
	}
}

// versusRepeated is contest.at for operations that take about size² nanoseconds
// at most. It repeats them until a call takes tens of microseconds.
func versusRepeated[In, Out any](
	w harness.Workload[In, Out], peer, ours repeater[In, Out],
) func(int) (harness.Experiment, int) {
	return func(size int) (harness.Experiment, int) {
		n := 1 + 50000/(size*size+10)
		e, _ := versus(w, func(in In) Out { return peer(in, n) }, func(in In) Out { return ours(in, n) })(size)
		return e, n
	}
}

var (
	only   = flag.String("only", "", "run the contests that match this `regexp`")
	list   = flag.Bool("list", false, "list the contests")
	limits = flag.Bool("limits", false,
		"measure Mul's smoothness, scratch memory and delay of the garbage collector, in place of the contests")
	sizes     = flag.String("sizes", "", "use this comma-separated `list` of sizes")
	precision = flag.Float64("precision", 0.02, "stop a size when its interval has this `radius`")
	patience  = flag.Duration("time", 2*time.Second,
		"the most `time` for a size, unless its calls are so slow that it needs more")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "peers:", err)
		os.Exit(2)
	}
}

func run() error {
	if err := settleOpenBLAS(); err != nil {
		return err
	}
	if err := loadBLAS(); err != nil {
		return err
	}
	pattern, err := regexp.Compile(*only)
	if err != nil {
		return err
	}
	contests := slices.Concat(
		integerContests(), powerContests(), divisionContests(), rootContests(), polynomialContests(),
		matrixContests(), jobContests(), sortContests(), recordContests(), searchContests(),
	)
	contests = slices.DeleteFunc(contests, func(c contest) bool { return !pattern.MatchString(c.name) })
	if len(contests) == 0 {
		return fmt.Errorf("no contest matches %q; see -list", *only)
	}
	if *limits {
		return printLimits()
	}
	if *list {
		for _, c := range contests {
			fmt.Println(c.name)
		}
		return nil
	}
	m := machine.Detect()
	thresholds, source := kernels.Active()
	fmt.Printf("machine: %s, %s\npeers: %s\nthresholds (%v): %v\n",
		m.CPU.Value, m.Path.Value, versions(), source.Origin, thresholds)
	for _, c := range contests {
		if *sizes != "" {
			if c.sizes, err = parseSizes(*sizes); err != nil {
				return err
			}
		}
		if err := c.print(); err != nil {
			return fmt.Errorf("%s: %w", c.name, err)
		}
	}
	return nil
}

func parseSizes(list string) (sizes []int, err error) {
	for text := range strings.SplitSeq(list, ",") {
		size, err := strconv.Atoi(text)
		if err != nil || size < 1 {
			return nil, fmt.Errorf("-sizes has %q; want a whole number from 1", text)
		}
		sizes = append(sizes, size)
	}
	return sizes, nil
}

func (c contest) print() error {
	threads := max(c.threads, 1)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(threads))
	setPeerThreads(threads)
	fmt.Printf("\n%s\n%10s %12s %12s  %s\n", c.name, "size", "peer", "ours", "our speed over the peer's")
	var logs []float64
	for _, size := range c.sizes {
		e, repeats := c.at(size)
		e.Precision, e.Threads = *precision, threads > 1
		for budget := *patience; ; budget *= 5 {
			run, err := harness.Run(context.Background(), harness.Options{Budget: budget, Seed: 1}, e)
			if err != nil {
				return err
			}
			if r := run.Comparisons[0]; !math.IsInf(r.Speedup.High, 1) {
				p := r.Points[0]
				fmt.Printf("%10d %12s %12s  %v\n",
					size, duration(p.A/float64(repeats)), duration(p.B/float64(repeats)), r.Speedup)
				logs = append(logs, math.Log(r.Speedup.Estimate))
				break
			}
		}
	}
	var mean float64
	for _, l := range logs {
		mean += l / float64(len(logs))
	}
	fmt.Printf("geometric mean %.2f×, least %.2f×, greatest %.2f×\n",
		math.Exp(mean), math.Exp(slices.Min(logs)), math.Exp(slices.Max(logs)))
	return nil
}

func duration(ns float64) string {
	units := []string{"ns", "µs", "ms", "s"}
	for ; ns >= 1000 && len(units) > 1; units = units[1:] {
		ns /= 1000
	}
	return fmt.Sprintf("%.4g %s", ns, units[0])
}
