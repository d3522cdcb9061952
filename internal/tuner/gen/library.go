package gen

import (
	"cmp"
	"context"
	"fmt"
	"go/format"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/crossover/crossover/internal/gobench/numbers"
	"github.com/crossover/crossover/internal/gobench/param"
	"github.com/crossover/crossover/internal/profile"
)

// The source for a library sets its variables by processor, and imports nothing of this project. It does so in the
// initializer of a blank variable, which Go runs before any init function, and before every initializer of a later
// file that reads the threshold.

const (
	cpuidPath = "github.com/klauspost/cpuid/v2"
	cpuidName = "crossovercpuid" // which the package is unlikely to declare
)

// A Library is one package, and what a profile file has of its thresholds.
type Library struct {
	source     *numbers.Source
	thresholds []threshold

	// Notes is what the user should know of the source, once that has been made.
	Notes []string
}

// A threshold has a curve for each machine that has tuned it.
type threshold struct {
	*numbers.Knob
	curves []curve
}

// Packages returns the import path of each package that has a threshold in a file.
func Packages(file profile.File) (paths []string) {
	for _, p := range file {
		for _, stored := range p.Params {
			paths = append(paths, stored.Package)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// Load reads the source of a package, as the go command finds it from the current folder.
func Load(ctx context.Context, file profile.File, importPath string) (*Library, error) {
	job, o := param.Job{In: importPath}, param.Options{}
	var names []string
	for _, p := range file {
		for _, stored := range param.StoredIn(p) {
			if stored.Package == importPath && !slices.Contains(names, stored.Name) {
				names = append(names, stored.Name)
				job.Knobs = append(job.Knobs, param.JobOf(stored).Knobs...)
				o.Tags = stored.Tags
			}
		}
	}
	source, knobs, err := param.Locate(ctx, o, job)
	if err != nil {
		return nil, fmt.Errorf("gen must run in the module of %s, and find each threshold there: %w", importPath, err)
	}
	l := &Library{source: source}
	for _, k := range knobs {
		if k.IsInTest() {
			l.note(k.Place() + " is in a test file, where no generated file can set it, so it is left out")
			continue
		}
		t := threshold{Knob: k}
		for _, p := range file {
			for _, stored := range param.StoredIn(p) {
				if stored.Name != k.Name || stored.Package != importPath {
					continue
				}
				c, err := curveOf(p.Machine, stored, k)
				if err != nil {
					return nil, err
				}
				t.curves = append(t.curves, c)
			}
		}
		l.thresholds = append(l.thresholds, t)
	}
	if len(l.thresholds) == 0 {
		return nil, fmt.Errorf("every threshold of %s is in a test file, where no generated file can set it; "+
			"tune param --write can change it", importPath)
	}
	return l, nil
}

// Dir returns the package's folder.
func (l *Library) Dir() string { return l.source.ShownDir }

// Name returns the package's name.
func (l *Library) Name() string { return l.source.PackageName() }

func (l *Library) note(text string) { l.Notes = append(l.Notes, text) }

// Files returns the source by the suffix of each file's name. The first file has none. There are others only if a
// constant differs from one kind of build to another. name is that of the first, or "" if it is not known.
func (l *Library) Files(name string) (map[string][]byte, error) {
	var variables strings.Builder
	for _, t := range l.thresholds {
		if !t.IsVariable() {
			continue
		}
		reader := t.FirstReader()
		if reader != "" && name > reader {
			return nil, fmt.Errorf("%s reads %s to initialize a variable, which Go would do before %s could set it; "+
				"give the file a name that comes earlier, such as 0_tuned.go", reader, t.Name, name)
		}
		if reader != "" && name == "" {
			l.note(fmt.Sprintf("%s reads %s to initialize a variable, so the name of this file must come before that",
				reader, t.Name))
		}
		variables.WriteString(l.setter(t))
	}
	bodies := l.constants()
	first := bodies[""]
	first.text += variables.String()
	if strings.Contains(first.text, cpuidName+".") {
		first.text = fmt.Sprintf("import %s %q\n\n%s", cpuidName, cpuidPath, first.text)
		l.note(fmt.Sprintf("the source imports %s; if the module lacks that, run: go get %s", cpuidPath, cpuidPath))
	}
	bodies[""] = first

	files := map[string][]byte{}
	for _, suffix := range slices.Sorted(maps.Keys(bodies)) {
		top := Header + "\n"
		if suffix != "" {
			top += PartOf(name) + "\n\n//go:build " + bodies[suffix].constraint + "\n"
		}
		text, err := format.Source(fmt.Appendf(nil, "%s\npackage %s\n\n%s", top, l.Name(), bodies[suffix].text))
		if err != nil {
			return nil, fmt.Errorf("the profile gives source that is not Go: %w", err)
		}
		files[suffix] = text
	}
	return files, nil
}

// PartOf returns the line by which a file says that it was made with the one of that name.
func PartOf(name string) string { return "// It belongs with " + strconv.Quote(name) + "." }

// setter returns the declaration that gives a variable its value.
func (l *Library) setter(t threshold) string {
	assign := func(value int) (text string) {
		for _, name := range t.Variables() {
			text += fmt.Sprintf("%s = %s\n", name, t.Number(value).Literal())
		}
		return text
	}
	// Machines that cpuid cannot tell apart share a value.
	var conditions []string
	alike := map[string][]curve{}
	for _, c := range t.curves {
		condition, ok := conditionFor(c.machine)
		if !ok {
			l.note(fmt.Sprintf("cpuid cannot recognize %s, so it gets the %s of an unknown processor",
				c.machine.String(), t.Name))
			continue
		}
		if alike[condition] == nil {
			conditions = append(conditions, condition)
		}
		alike[condition] = append(alike[condition], c)
	}
	slices.SortFunc(conditions, func(a, b string) int { // the most exact first
		return cmp.Or(strings.Count(b, "&&")-strings.Count(a, "&&"), strings.Compare(a, b))
	})
	other := leastWorst(t.curves, t.Written())
	var cases strings.Builder
	isNeeded := false
	for _, condition := range conditions {
		value := leastWorst(alike[condition], t.Written()).value
		isNeeded = isNeeded || value != other.value
		fmt.Fprintf(&cases, "case %s:\n// %q\n%s", condition, alike[condition][0].machine.CPU, assign(value))
	}
	body := assign(other.value)
	if isNeeded {
		body = fmt.Sprintf("switch {\n%sdefault:\n// It %s.\n%s}\n", &cases, other.describe(), body)
		l.note(fmt.Sprintf("%s is %s on an unknown processor, and that %s",
			t.Name, t.Number(other.value).String(), other.describe()))
	}
	const setter = "// This sets %s before any init function runs.\nvar _ = func() bool {\n%sreturn true\n}()\n\n"
	return fmt.Sprintf(setter, t.Variables()[0], body)
}

func (c compromise) describe() string {
	if math.IsInf(c.cost, 1) {
		return "is the source's, since no value has been timed on all the known ones"
	}
	return fmt.Sprintf("loses at most %.1f%% on the known ones", 100*(c.cost-1))
}

// conditionFor returns the one that holds on a kind of machine, if cpuid can tell it.
func conditionFor(m profile.Machine) (condition string, ok bool) {
	const cpu = cpuidName + ".CPU."
	if strings.HasPrefix(m.Vendor, "implementer ") || m.Vendor == "unknown" { // as package cpu names such a one
		return "", false
	}
	var parts []string
	if m.Vendor != "" {
		parts = append(parts, cpu+"VendorString == "+strconv.Quote(m.Vendor))
	}
	for i, number := range []int{m.Family, m.Model} {
		switch field := cpu + [...]string{"Family", "Model"}[i]; {
		case number < 0 || number > math.MaxInt32: // a Mac's is a hash of 32 bits
			parts = append(parts, fmt.Sprintf("uint32(%s) == %d", field, uint32(number)))
		case number > 0:
			parts = append(parts, fmt.Sprintf("%s == %d", field, number))
		}
	}
	if m.Family == 0 && m.Model == 0 && m.CPU != "" {
		parts = append(parts, cpu+"BrandName == "+strconv.Quote(m.CPU))
	}
	return strings.Join(parts, " && "), parts != nil
}
