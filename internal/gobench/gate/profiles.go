package gate

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/gobench/cause"
	"github.com/crossover/crossover/internal/gobench/format"
	"github.com/crossover/crossover/internal/gobench/record"
	"github.com/crossover/crossover/internal/gobench/toolchain/agent/inside"
)

// profileFolder lies in the folder of the samples.
const profileFolder = "profiles"

var (
	profileKinds = map[inside.Sampling]string{
		inside.SampleCPU: "cpu", inside.SampleMemory: "mem", inside.SampleStacks: "wall",
	}
	profileSides = [2]string{record.Before: "old", record.After: "new"}

	unsafeInName = regexp.MustCompile(`[^\pL\pN_=-]+`)
)

// keepProfiles writes the profiles of this run, in the place of those of an earlier one, unless it has resumed that.
func (g *gate) keepProfiles(dir string, all []profiles) error {
	dir = filepath.Join(dir, profileFolder)
	taken := removeProfiles(dir, g.earlier != nil)
	example := ""
	stems := map[format.Key]string{}
	for _, p := range all {
		if stems[p.key] == "" {
			stems[p.key] = freeStem(path.Base(p.key.Package)+"."+p.key.Name, taken)
		}
		name := stems[p.key] + "." + profileKinds[p.what]
		if err := p.write(dir, name); err != nil {
			return err
		}
		example = cmp.Or(example, filepath.Join(dir, name))
	}
	if example != "" {
		g.say(fmt.Sprintf("the profiles are there too, as for: "+
			"go tool pprof -diff_base %[1]s.old.pprof %[1]s.new.pprof", example))
	}
	return nil
}

// removeProfiles removes the gate's own, unless they are to be kept, and returns the stems of the files that stay.
func removeProfiles(dir string, keep bool) (taken map[string]bool) {
	taken = map[string]bool{}
	entries, _ := os.ReadDir(dir) // there may be no such folder
	for _, entry := range entries {
		file := filepath.Join(dir, entry.Name())
		if keep || !entry.Type().IsRegular() || !isOwnProfile(file) || os.Remove(file) != nil {
			stem, _, _ := strings.Cut(entry.Name(), ".")
			taken[strings.ToLower(stem)] = true
		}
	}
	return taken
}

func isOwnProfile(file string) bool {
	if filepath.Ext(file) != ".pprof" {
		return false
	}
	data, err := os.ReadFile(file)
	return err == nil && cause.IsMerged(data)
}

// freeStem returns a start for the names of files that any system and shell takes, and marks it as taken.
func freeStem(name string, taken map[string]bool) string {
	const longest = 50 // letters, of up to four bytes
	first := fmt.Sprintf("%.*s", longest, unsafeInName.ReplaceAllString(name, "_"))
	stem := first
	for number := 2; taken[strings.ToLower(stem)]; number++ {
		stem = fmt.Sprint(first, "_", number)
	}
	taken[strings.ToLower(stem)] = true
	return stem
}

func (p profiles) write(dir, name string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for side, one := range p.sides {
		var data bytes.Buffer
		if err := one.Write(&data); err != nil {
			return err
		}
		if err := atomicfile.Write(filepath.Join(dir, name+"."+profileSides[side]+".pprof"), data.Bytes()); err != nil {
			return err
		}
	}
	return nil
}
