package gen

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/profile"
)

// A constant cannot follow the processor, but it can follow the build. A program that is built with GOAMD64=v4 runs
// only on machines with AVX-512, so only those have a say in its value.

// A body is the declarations of one file, and the builds that it is for.
type body struct{ constraint, text string }

// A target is a kind of build.
type target struct {
	arch   string
	level  int   // of amd64: the least that it is for
	values []int // of each constant
}

// levelOf returns the highest GOAMD64 that a machine is known to run.
func levelOf(m profile.Machine) int {
	switch path := strings.ToLower(m.Path); {
	case strings.Contains(path, "avx512"):
		return 4
	case strings.Contains(path, "avx2"):
		return 3
	}
	return 1
}

func (t target) runsOn(m profile.Machine) bool {
	return t.arch == "" || strings.EqualFold(m.Arch, t.arch) && levelOf(m) >= t.level
}

func (t target) String() string {
	switch {
	case t.arch == "":
		return "any other build"
	case t.level > 1:
		return fmt.Sprint("GOAMD64=v", t.level)
	}
	return "GOARCH=" + t.arch
}

// compromiseFor returns a constant's for a target, and whether any machine that has tuned it runs that.
func (t threshold) compromiseFor(to target) (compromise, bool) {
	curves := slices.DeleteFunc(slices.Clone(t.curves), func(c curve) bool { return !to.runsOn(c.machine) })
	if len(curves) == 0 {
		return compromise{}, false
	}
	return leastWorst(curves, t.Written()), true
}

// targetsOf returns the kinds of build that some constants tell apart. The first is for all the others. Each level of
// amd64 follows the one below it.
func targetsOf(constants []threshold) []target {
	valuesFor := func(to target, otherwise []int) []int {
		values := slices.Clone(otherwise)
		for i, t := range constants {
			if c, ok := t.compromiseFor(to); ok {
				values[i] = c.value
			}
		}
		return values
	}
	var arches []string
	for _, t := range constants {
		for _, c := range t.curves {
			arches = append(arches, strings.ToLower(c.machine.Arch))
		}
	}
	slices.Sort(arches)
	targets := []target{{values: valuesFor(target{}, make([]int, len(constants)))}}
	for _, arch := range slices.DeleteFunc(slices.Compact(arches), isNoArch) {
		below := targets[0].values
		for _, level := range []int{1, 3, 4} {
			to := target{arch: arch, level: level}
			if to.values = valuesFor(to, below); !slices.Equal(to.values, below) && (level == 1 || arch == "amd64") {
				targets, below = append(targets, to), to.values
			}
		}
	}
	return targets
}

var archName = regexp.MustCompile(`^[a-z0-9]+$`)

func isNoArch(arch string) bool { return !archName.MatchString(arch) }

func (t target) tag() string {
	if t.level > 1 {
		return fmt.Sprint(t.arch, ".v", t.level)
	}
	return t.arch
}

// constants returns the declarations of the thresholds that are no variables, by the suffix of each file's name.
func (l *Library) constants() map[string]body {
	constants := slices.DeleteFunc(slices.Clone(l.thresholds), func(t threshold) bool { return t.IsVariable() })
	targets := targetsOf(constants)
	declare := func(to target) (text string) {
		for i, t := range constants {
			text += fmt.Sprintf("const %s = %s\n\n", l.constantFor(t.Knob), t.Number(to.values[i]).Literal())
		}
		return text
	}
	for i, t := range constants {
		l.noteGain(t, targets, i)
	}
	if len(targets) == 1 {
		return map[string]body{"": {text: declare(targets[0])}}
	}
	bodies := map[string]body{}
	var others []string
	for i, to := range targets[1:] {
		constraint := to.tag()
		if next := targets[min(i+2, len(targets)-1)]; next.arch == to.arch && next.level > to.level {
			constraint += " && !" + next.tag()
		}
		if targets[i].arch != to.arch {
			others = append(others, "!"+to.tag())
		}
		bodies["_"+strings.ReplaceAll(to.tag(), ".", "")] = body{constraint, declare(to)}
	}
	bodies["_other"] = body{strings.Join(others, " && "), declare(targets[0])}
	return bodies
}

// noteGain says which values a constant has, and what a variable would gain where its default build loses most.
func (l *Library) noteGain(t threshold, targets []target, index int) {
	var values []string
	for _, to := range slices.Concat(targets[1:], targets[:1]) {
		values = append(values, fmt.Sprintf("%v for %v", t.Number(to.values[index]), to))
	}
	if len(targets) == 1 {
		values[0] = t.Number(targets[0].values[index]).String() + " for every build"
	}
	worst := compromise{cost: 1}
	for _, c := range t.curves {
		value := targets[0].values[index]
		for _, to := range targets {
			if to.level == 1 && to.runsOn(c.machine) {
				value = to.values[index]
			}
		}
		if cost := c.costAt(value); cost > worst.cost {
			worst = compromise{value, cost, c.machine}
		}
	}
	gain := "nothing on the known processors"
	switch {
	case math.IsInf(worst.cost, 1):
		gain = "an unknown amount on " + worst.worst.String()
	case worst.cost > 1:
		gain = fmt.Sprintf("up to %.1f%%, on %v", 100*(worst.cost-1), worst.worst)
	}
	l.note(fmt.Sprintf("%s stays a constant: %s. A variable would gain %s", t.Name, strings.Join(values, ", "), gain))
}

// constantFor returns the name of the constant that has a knob's value: tunedCutoff, or tunedSort40 for sort.go:40.
func (l *Library) constantFor(k *numbers.Knob) string {
	name := "tuned"
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	for word := range strings.FieldsFuncSeq(strings.Replace(k.Name, ".go:", ":", 1), isSeparator) {
		letters := []rune(word)
		if unicode.IsDigit(letters[0]) && unicode.IsDigit(rune(name[len(name)-1])) {
			name += "_"
		}
		name += string(unicode.ToUpper(letters[0])) + string(letters[1:])
	}
	for l.source.Declares(name) {
		name += "_"
	}
	return cmp.Or(k.Constant(), name)
}

// Connect makes each constant of the package take its value from the generated one, if it does not yet. Unless it may
// write, it only notes what is to be done.
func (l *Library) Connect(mayWrite bool) error {
	var knobs []*numbers.Knob
	var names []string
	for _, t := range l.thresholds {
		if t.IsVariable() || t.Constant() != "" {
			continue
		}
		knobs, names = append(knobs, t.Knob), append(names, l.constantFor(t.Knob))
		if !mayWrite {
			l.note(fmt.Sprintf("%s is not in use until it takes the place of the number at %s; --write makes that edit",
				l.constantFor(t.Knob), t.Place()))
		}
	}
	if !mayWrite {
		return nil
	}
	return l.source.WriteConstants(knobs, names)
}
