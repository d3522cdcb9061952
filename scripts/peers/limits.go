package main

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime"
	"runtime/metrics"
	"slices"
	"time"

	"github.com/crossover/crossover/harness"
	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/kernels"
)

// printLimits measures the properties of Mul that have no peer.
func printLimits() error {
	fmt.Printf("%10s %22s %18s %24s\n", "words", "scratch over product", "kept after two GCs", "longest wait of a GC")
	for _, n := range []int{4200, 27e4, 53e4, 1e6, 1e7} {
		f := randomFactors(rand.New(rand.NewPCG(1, 2)), n, 1)
		allocated, kept := scratchBytes(f)
		fmt.Printf("%10d %21.2f× %17.2f× %24v\n", n, allocated/float64(16*n), kept/float64(16*n), collectorWait(f))
	}
	return printSteps()
}

// scratchBytes returns all that a first product allocates, and what the garbage
// collector leaves of it.
func scratchBytes(f factors) (allocated, kept float64) {
	collected := func() (m runtime.MemStats) {
		runtime.GC()
		runtime.GC()
		runtime.ReadMemStats(&m)
		return m
	}
	kernels.Mul(f.z, f.x, f.y) // makes the tables that all products share
	before := collected()
	kernels.Mul(f.z, f.x, f.y)
	after := collected()
	runtime.KeepAlive(f)
	return float64(after.TotalAlloc - before.TotalAlloc), max(float64(after.HeapAlloc)-float64(before.HeapAlloc), 0)
}

// collectorWait collects again and again beside products on one thread, and
// returns the longest that the runtime waited for that thread to stop, rounded up.
func collectorWait(f factors) time.Duration {
	waits := func() *metrics.Float64Histogram {
		sample := []metrics.Sample{{Name: "/sched/pauses/stopping/gc:seconds"}}
		metrics.Read(sample)
		return sample[0].Value.Float64Histogram()
	}
	active, _ := kernels.Active()
	serial, _ := active.With("mul.threads", kernels.Never)
	kernels.MulWith(serial, f.z, f.x, f.y) // a virtual machine can stall on the first touch of a page
	before := waits()
	ctx, done := context.WithCancel(context.Background())
	go func() {
		defer done()
		for start := time.Now(); time.Since(start) < 300*time.Millisecond; {
			kernels.MulWith(serial, f.z, f.x, f.y)
		}
	}()
	for ctx.Err() == nil {
		runtime.GC()
		time.Sleep(time.Millisecond)
	}
	after := waits()
	for i, count := range slices.Backward(after.Counts) {
		if count > before.Counts[i] {
			return time.Duration(after.Buckets[i+1] * 1e9).Round(time.Microsecond)
		}
	}
	return 0
}

// printSteps times every step of 1% from 100 words to 20,000, and above that the
// steps over each size at which a transform of either format fills a power of two.
func printSteps() error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var sizes []int
	for n := 100; n < 20000; n += n / 100 {
		sizes = append(sizes, n)
	}
	for n := 1 << 14; n < 1<<20; n *= 2 {
		sizes = append(sizes, n*11/8, n*2)
	}
	for ratio, name := range []string{"Square", "Mul"} {
		// The few largest of many noisy figures are too large, so time them again.
		steps := map[int]result.Ratio{}
		candidates := slices.Clone(sizes)
		for _, precision := range []float64{0.03, 0.01} {
			for _, n := range candidates {
				var err error
				if steps[n], err = step(n, ratio, precision); err != nil {
					return err
				}
			}
			slices.SortFunc(candidates, func(a, b int) int { return cmp.Compare(steps[b].Estimate, steps[a].Estimate) })
			candidates = candidates[:12]
		}
		fmt.Printf("\n%s: the largest of %d steps of 1%% more words\n", name, len(sizes))
		for _, n := range candidates[:6] {
			fmt.Printf("%10d  %v\n", n, steps[n])
		}
	}
	return nil
}

// step returns the time for 1% more words over that for n.
func step(n, ratio int, precision float64) (result.Ratio, error) {
	mul := func(i int) harness.Candidate[[2]factors, *big.Int] {
		return harness.Func(fmt.Sprint(i), func(f [2]factors) *big.Int { return kernels.Mul(f[i].z, f[i].x, f[i].y) })
	}
	e := harness.NewComparison("step", mul(1), mul(0), harness.Workload[[2]factors, *big.Int]{
		Sizes: []int{n},
		Input: func(rng *rand.Rand, n int) [2]factors {
			return [2]factors{randomFactors(rng, n, ratio), randomFactors(rng, n+n/100, ratio)}
		},
	})
	e.Precision = precision
	run, err := harness.Run(context.Background(), harness.Options{Budget: 2 * *patience}, e)
	if err != nil {
		return result.Ratio{}, err
	}
	return run.Comparisons[0].Speedup, nil
}
