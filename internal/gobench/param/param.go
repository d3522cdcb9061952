// Package param tunes numbers in existing Go source by existing benchmarks.
//
// # Words
//
// A knob is a name that the source sets to a constant number. A point has a value for each knob, and is an arm of
// the race. A line is the points that differ in only one knob, and its curve is their costs. The band of a line
// is its values within 1% of the leader.
//
// # The pipeline
//
// [Run] touches no source: all edits are overlays. It builds the benchmarks once, with each knob turned into a
// variable that can be set while they run. A knob that must stay a constant gets a build for each value.
//
//	survey   a few values of each knob show which benchmarks are affected; only those count
//	descend  with several knobs: move each in turn, and along valleys, until none gains
//	sharpen  race along each line, with more values at the ends of its band
//	try      the best point runs the tests, and then meets the current one as real constants, on new samples
//	         and many link layouts; if it fails, the next best does
//
// Only a point that wins that trial is the best in the [Result].
package param

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/crossover/crossover/internal/gobench/build"
	"github.com/crossover/crossover/internal/gobench/child"
	"github.com/crossover/crossover/internal/gobench/driver"
	"github.com/crossover/crossover/internal/measure/race"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/present/table"
	"github.com/crossover/crossover/internal/profile"
)

// Options say what to tune. Packages hold the benchmarks; if there are none, In does.
type Options struct {
	driver.Options
	In    string // the package that declares the knobs
	Knobs []Knob
	Write bool   // put the best values in the source
	Out   string // a folder for the samples, if any
}

// A Knob is a number to tune, as the user gives it.
type Knob struct {
	Name   string // IDENT, FILE:IDENT or FILE:LINE
	Values string // LO:HI, LO:HI:STEP, pow2:LO:HI, A,B,C, or "" to move outward from the current value
}

// A tuner is the state of one run.
type tuner struct {
	Options
	searcher
	log   io.Writer
	clock func() time.Duration // since the start

	workspace  *build.Workspace
	tree       build.Tree
	sources    *sources
	packages   []build.Package // that hold the benchmarks
	benchmarks []*benchmark
	unseen     []string // the benchmarks that there was no time for

	variable  []bool // by knob
	programs  map[programKey]*program
	layout    int
	buildTime time.Duration // of the first build

	trials        []*trial
	failingBefore []string // the tests that fail with the source as it is; nil until they have run
}

// Run finds the best values. If they cannot be written or saved, it returns the result
// and an error too. Progress and warnings go to log.
func Run(ctx context.Context, o Options, log io.Writer) (*Result, error) {
	t := &tuner{Options: o, log: log, clock: child.NewClock()}
	workspace, err := o.NewWorkspace(ctx)
	if err != nil {
		return nil, err
	}
	defer workspace.Close()
	t.workspace, t.tree = workspace, workspace.WorkingTree()
	if err := t.locate(ctx); err != nil {
		return nil, err
	}
	run := samples.NewRun(profile.Host())
	folder, err := samples.OpenFolder(o.Out, run.Machine)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	if err := t.start(ctx); err != nil {
		return nil, err
	}
	if err := t.searchWithinBudget(ctx); err != nil {
		return nil, err
	}
	if len(t.live(t.allArms()...)) == 1 && len(t.dropped) > 0 && len(t.examined) == 0 {
		return nil, errors.New("no value but the current one could be built and run")
	}
	r := t.result()
	if err = t.write(r); folder != nil {
		err = errors.Join(err, folder.Save(t.experiments(run)...))
	}
	return r, err
}

// start builds and finds the benchmarks.
func (t *tuner) start(ctx context.Context) error {
	if t.tree = t.tree.WithAgent(ctx); !t.tree.Support().Slices && ctx.Err() == nil {
		t.warn("each value needs a build, and each run a process of its own, which is far slower: " +
			t.tree.Support().Reason)
	}
	t.timings = newTimings(currentPoint(t.knobs))
	t.source = timer{t}
	start := t.clock()
	if err := t.chooseVariables(ctx); err != nil {
		return err
	}
	t.buildTime = t.clock() - start
	t.dear = slices.Contains(t.variable, false)
	return t.findBenchmarks(ctx, t.end().Share(discoveryShare))
}

// The plan of the budget. Each share is of the time that is then left.
const (
	discoveryShare = 0.2
	surveyShare    = 0.3
	descentShare   = 0.55
	raceShare      = 0.45 // before the finalists have their turn

	// The rest is for a round or a link under way.
	usedShare = 0.97
)

func (t *tuner) end() race.Deadline {
	return race.Deadline{Now: t.clock, At: time.Duration(usedShare * float64(t.Budget))}
}

// searchWithinBudget cuts short whatever is under way when the budget ends. Under --write the tests may finish.
func (t *tuner) searchWithinBudget(ctx context.Context) error {
	limited, _, cancel := child.WithTimeout(ctx, max(t.Budget-t.clock(), 0)*20/21) // it ends a tick late
	defer cancel()
	if t.Write {
		limited = ctx
	}
	if err := t.search(limited); limited.Err() == nil {
		return err
	}
	return ctx.Err()
}

func (t *tuner) search(ctx context.Context) error {
	if err := t.weigh(ctx, t.end().Share(surveyShare)); err != nil || len(t.cases) == 0 {
		return err
	}
	t.say(fmt.Sprintf("racing on %d of %d benchmarks", len(t.cases), len(t.benchmarks)))
	if len(t.knobs) > 1 {
		if err := t.descend(ctx, t.beforeTrial(descentShare)); err != nil {
			return err
		}
	}

	// A finalist may stand out only after more rounds, so they have a second turn.
	for range 2 {
		if err := t.sharpenAll(ctx, t.beforeTrial(raceShare)); err != nil {
			return err
		}
		if err := t.tryFinalists(ctx, t.end()); err != nil {
			return err
		}
	}
	if t.winner() != nil && len(t.knobs) > 1 {
		t.best, t.isFixed = t.winner().arm, true
	}
	return t.sharpen(ctx, t.end())
}

// sharpenAll is sharpen, with any benchmark that only the best points affect.
func (t *tuner) sharpenAll(ctx context.Context, until race.Deadline) error {
	const share = 0.8
	if t.winner() != nil {
		return nil
	}
	if err := t.sharpen(ctx, until.Share(share)); err != nil {
		return err
	}
	if err := t.resurvey(ctx, until); err != nil {
		return err
	}
	return t.sharpen(ctx, until)
}

// beforeTrial returns a share of the time that a finalist's builds leave, but at least half that share of all.
func (t *tuner) beforeTrial(share float64) race.Deadline {
	left := t.end().Left()
	return race.After(t.clock, time.Duration(share*float64(max(left-t.buildTime, left/2))))
}

// write puts the best values in the source, if the user has asked for that.
func (t *tuner) write(r *Result) error {
	switch {
	case t.Write && t.winner() != nil:
		err := t.sources.write(setting(t.knobs, t.points[t.winner().arm]))
		r.Written = err == nil
		return err
	case t.Write && t.hasFailedTests():
		first := t.dropped[slices.IndexFunc(t.dropped, drop.failsTests)]
		return fmt.Errorf("the tests fail with %s, so nothing was written", t.describe(first.arm))
	}
	return nil
}

func (d drop) failsTests() bool { return errors.Is(d.why, errFailsTests) }

func (t *tuner) hasFailedTests() bool { return slices.ContainsFunc(t.dropped, drop.failsTests) }

// drop takes a point out of the search.
func (t *tuner) drop(arm int, why error) {
	t.dropped = append(t.dropped, drop{arm, why})
	reason := why.Error()
	if lines := strings.Split(reason, "\n"); len(t.dropped) > 1 { // a stack trace for each would bury the rest
		const cause = 2 // lines: what failed, and its first words
		reason = strings.Join(lines[:min(len(lines), cause)], "\n")
	}
	t.warn(fmt.Sprintf("dropping %s: %s", t.describe(arm), reason))
}

// describe returns text such as "rows = 8, columns = 32".
func (t *tuner) describe(arm int) string {
	var parts []string
	for i, k := range t.knobs {
		parts = append(parts, fmt.Sprintf("%s = %v", k.name, k.number(t.points[arm][i])))
	}
	return strings.Join(parts, ", ")
}

func (t *tuner) say(message string) { table.PlainLines(t.log, message) }

func (t *tuner) warn(message string) { t.say("warning: " + message) }
