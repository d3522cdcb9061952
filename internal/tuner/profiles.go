package tuner

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/harness/suite"
	"github.com/crossover/crossover/internal/input/suggest"
	"github.com/crossover/crossover/internal/profile"
	"github.com/crossover/crossover/kernels"
)

// updated returns the earlier thresholds with what this run concluded, and with results in the
// folder that they lack. A value that was edited by hand so stays until it is tuned again. It
// says where the profile is not what the table would lead one to expect.
func updated(
	earlier map[string]profile.Value, run *result.Run, knobs []suite.Knob, log io.Writer,
) map[string]profile.Value {
	values := map[string]profile.Value{}
	maps.Copy(values, earlier)
	for _, c := range run.Cutoffs {
		fresh := c.Started.Equal(run.Started)
		_, stored := values[c.Name]
		if c.Conclusive() && (fresh || !stored) {
			values[c.Name] = c.Tuned
		}
		selected := slices.ContainsFunc(knobs, func(k suite.Knob) bool { return k.Name == c.Name })
		if selected && !fresh {
			fmt.Fprintf(log, "notice: %s: an earlier run got further than this one, so its result stands\n", c.Name)
		}
		if stored && values[c.Name] != c.Tuned {
			fmt.Fprintf(log, "notice: %s: the profile keeps its value, %v\n", c.Name, values[c.Name])
		}
	}
	return values
}

// ReadProfiles joins profile files, or the profiles of run folders. Of two for the same kind of
// machine it keeps the newer, or else the later, and says so.
func ReadProfiles(paths []string, log io.Writer) (profile.File, error) {
	var joined profile.File
	var sources []string // the path of each
	for _, path := range paths {
		path = profilePath(path)
		file, err := profile.Read(path)
		if err != nil {
			return nil, err
		}
		warnOfUnknown(log, path, file)
		for _, p := range file {
			i := slices.IndexFunc(joined, func(q profile.Profile) bool { return q.Machine.SameKind(p.Machine) })
			if i < 0 {
				joined = append(joined, p)
				sources = append(sources, path)
				continue
			}
			dropped := path
			if !p.Tuned.Before(joined[i].Tuned) {
				dropped = sources[i]
				joined[i] = p
				sources[i] = path
			}
			fmt.Fprintf(log, "notice: two profiles are for %v; keeping the newer, from %s, over that from %s\n",
				p.Machine, sources[i], dropped)
		}
	}
	return joined, nil
}

// profilePath returns path, or the profile in it if it is a run's folder.
func profilePath(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return filepath.Join(path, ProfileName)
	}
	return path
}

// warnOfUnknown reports each threshold in a profile file that this build lacks.
func warnOfUnknown(log io.Writer, path string, file profile.File) {
	known := kernels.Thresholds{}.Names()
	for _, p := range file {
		for _, name := range slices.Sorted(maps.Keys(p.Thresholds)) {
			if _, isParam := p.Params[name]; !isParam && !slices.Contains(known, name) {
				fmt.Fprintf(log, "warning: %s: keeping %v\n", path, suggest.Unknown("threshold", name, known))
			}
		}
	}
}
