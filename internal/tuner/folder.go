package tuner

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/crossover/crossover/harness/result"
	"github.com/crossover/crossover/internal/atomicfile"
	"github.com/crossover/crossover/internal/measure/samples"
	"github.com/crossover/crossover/internal/present/page"
	"github.com/crossover/crossover/internal/present/report"
	"github.com/crossover/crossover/internal/profile"
)

// ProfileName is the name of the profile in a run's folder.
const ProfileName = "profile.json"

// contents is what the files of a folder are made from.
type contents struct {
	run        *result.Run
	benchmarks benchmarks
	profiles   profile.File
}

// files lists the files that a run writes after its samples, the profile last.
var files = []struct {
	name  string
	write func(io.Writer, contents) error
}{
	{"crossovers.md", func(w io.Writer, c contents) error { return report.Print(w, "markdown", []*result.Run{c.run}) }},
	{"crossovers.csv", func(w io.Writer, c contents) error { return report.Print(w, "csv", []*result.Run{c.run}) }},
	{"report.html", func(w io.Writer, c contents) error { return page.Write(w, []*result.Run{c.run}) }},
	{"default.txt", func(w io.Writer, c contents) error { return c.benchmarks.write(w, defaultArm) }},
	{"tuned.txt", func(w io.Writer, c contents) error { return c.benchmarks.write(w, tunedArm) }},
	{"benchstat.txt", func(w io.Writer, c contents) error {
		if err := c.benchmarks.compare(w); err != nil {
			return err
		}
		fmt.Fprint(w, "\nbenchstat ignores that the samples are paired, and tests each row alone, so it can\ncall equal code different. From the pairs:\n\n")
		return report.Comparisons(c.run).Text(w)
	}},
	{ProfileName, func(w io.Writer, c contents) error {
		data, err := c.profiles.Encode()
		if err == nil {
			_, err = w.Write(data)
		}
		return err
	}},
}

// checkReplaceable finds, before any measuring, a folder in the place of a file,
// or a file that no run wrote. A lone profile is welcome, and is updated.
func checkReplaceable(dir string) error {
	_, noRun := os.Stat(filepath.Join(dir, samples.FileName))
	for _, f := range files {
		path := filepath.Join(dir, f.name)
		switch info, err := os.Stat(path); {
		case err != nil:
		case info.IsDir():
			return fmt.Errorf("cannot write to %s: it is a folder", path)
		case noRun != nil && f.name != ProfileName:
			return fmt.Errorf("a run would replace %s, and there is no %s to show that a run wrote it; move it away, or choose another folder", path, samples.FileName)
		}
	}
	return nil
}

func writeFolder(dir string, run *result.Run, profiles profile.File) error {
	experiments, err := samples.Load(dir)
	if err != nil {
		return err
	}
	c := contents{run, benchmarksOf(experiments), profiles}
	for _, f := range files {
		var buf bytes.Buffer
		if err := f.write(&buf, c); err != nil {
			return err
		}
		if err := atomicfile.Write(filepath.Join(dir, f.name), buf.Bytes()); err != nil {
			return err
		}
	}
	return nil
}
