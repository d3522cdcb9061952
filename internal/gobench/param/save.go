package param

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/profile"
)

// An output is the folder of a run. A nil output saves nothing.
type output struct {
	run      *samples.Run
	folder   *samples.Folder
	path     string       // of the profile
	profiles profile.File // that it has already
}

// openOutput fails, before any measuring, if the run could not be saved in a folder.
func openOutput(dir string) (*output, error) {
	if dir == "" {
		return nil, nil
	}
	o := &output{run: samples.NewRun(profile.Host()), path: filepath.Join(dir, profile.FileName)}
	var err error
	if o.folder, err = samples.OpenFolder(dir, o.run.Machine); err != nil {
		return nil, err
	}
	if o.profiles, err = profile.Read(o.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		o.close()
		return nil, fmt.Errorf("%w; move the file away, or choose another folder", err)
	}
	return o, nil
}

func (o *output) close() {
	if o != nil {
		o.folder.Close()
	}
}

// save adds the last line of each knob to the samples, and its value to this machine's profile. A knob whose search has
// concluded nothing keeps the value that is there.
func (o *output) save(tuners []*tuner) error {
	if o == nil || len(tuners) == 0 {
		return nil
	}
	p := profile.Profile{
		Machine: o.run.Machine, Tuned: o.run.Started,
		Thresholds: map[string]profile.Value{}, Params: map[string]profile.Param{},
	}
	for _, earlier := range o.profiles {
		if earlier.Machine.SameKind(p.Machine) {
			maps.Copy(p.Thresholds, earlier.Thresholds)
			maps.Copy(p.Params, earlier.Params)
		}
	}
	for _, t := range tuners {
		for _, l := range t.finalLines() {
			l.Run = o.run
			if err := o.folder.Save(l.Experiment); err != nil {
				return err
			}
			if _, isStored := p.Thresholds[l.Name]; !isStored || l.cutoff().Conclusive() {
				p.Thresholds[l.Name], p.Params[l.Name] = l.cutoff().Tuned, t.paramOf(l)
			} else {
				t.warn(o.path + " keeps its earlier value of " + l.Name + ", since this search has concluded nothing")
			}
		}
	}
	data, err := o.profiles.With(p).Encode()
	if err != nil {
		return err
	}
	return atomicfile.Write(o.path, data)
}

func (t *tuner) paramOf(l *line) profile.Param {
	k, given := t.knobs[l.knob], t.job.Knobs[l.knob]
	p := profile.Param{
		Package: t.source.ImportPath, Name: given.Name, Values: given.Values, Bench: t.job.Bench, Tags: t.Tags,
		Skip: t.SkipEverywhere, Unit: k.Scale.Unit(), Default: profile.Value(k.Written()),
	}
	if t.objective != format.TimeUnit {
		p.Objective = t.objective
	}
	for _, pkg := range t.packages {
		if len(t.job.Packages) > 0 {
			p.Benchmarks = append(p.Benchmarks, pkg.ImportPath)
		}
	}
	for _, cost := range l.cutoff().Costs {
		const digits = 1e4
		rounded := math.Round(digits*cost.Ratio.Estimate) / digits
		p.Costs = append(p.Costs, profile.Cost{Value: cost.Value, Cost: rounded})
	}
	for _, bar := range l.Builds.Bars {
		p.Barred = append(p.Barred, bar.Value)
	}
	return p
}

// A Stored is a threshold of a profile.
type Stored struct {
	Name  string
	Value profile.Value
	profile.Param
}

// StoredIn returns those of a profile, by name.
func StoredIn(p profile.Profile) (all []Stored) {
	for _, name := range slices.Sorted(maps.Keys(p.Params)) {
		if value, ok := p.Thresholds[name]; ok {
			all = append(all, Stored{name, value, p.Params[name]})
		}
	}
	return all
}

// JobOf returns the one that tunes a stored threshold again, with its stored value as the one to beat.
func JobOf(s Stored) Job {
	return Job{
		In: s.Package, Knobs: []Knob{{Name: s.Param.Name, Values: s.Values, Stored: &s}},
		Packages: s.Benchmarks, Bench: s.Bench, Objective: s.Objective, Origin: "the profile's " + s.Name,
	}
}

// ValueFor returns the stored value in the scale of the knob that the source now has in its place.
func (s Stored) ValueFor(k *numbers.Knob) (int, error) {
	value, fits := k.Scale.From(int(s.Value), s.Unit)
	def, _ := k.Scale.From(int(s.Default), s.Unit)
	switch {
	case !fits:
		return 0, fmt.Errorf("%s is no longer the kind of number that was tuned; tune it again", k.Place())
	case k.IsLiteral() && k.Constant() == "" && def != k.Written() && value != k.Written():
		return 0, fmt.Errorf("%s had the number %v when it was tuned, and has %v now; tune it again",
			k.Place(), k.Number(def), k.Number(k.Written()))
	}
	return value, k.Check(value)
}
