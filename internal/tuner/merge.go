package tuner

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/crossover/crossover/internal/profile"
)

// ReadProfiles joins profile files, or the profiles of run folders. Of two for
// the same kind of machine it keeps the newer, or else the later, and says so.
func ReadProfiles(paths []string, log io.Writer) (profile.File, error) {
	var joined profile.File
	var from []string
	for _, path := range paths {
		path = profilePath(path)
		file, err := profile.Read(path)
		if err != nil {
			return nil, err
		}
		WarnOfUnknown(log, path, file)
		for _, p := range file {
			i := slices.IndexFunc(joined, func(q profile.Profile) bool { return q.Machine.SameKind(p.Machine) })
			if i < 0 {
				joined, from = append(joined, p), append(from, path)
				continue
			}
			dropped := path
			if !p.Tuned.Before(joined[i].Tuned) {
				dropped, joined[i], from[i] = from[i], p, path
			}
			fmt.Fprintf(log, "notice: two profiles are for %v; keeping the newer, from %s, over that from %s\n", p.Machine, from[i], dropped)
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
