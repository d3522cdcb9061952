// Package rulefile reads a team's rules for the gate, and the numbers that it tunes, from .crossover.toml:
//
//	[gate]
//	tolerance = "2%"
//	units = ["sec/op", "allocs/op"]   # those that can fail the gate
//
//	[[gate.rule]]
//	bench = "Network"                 # and package, unit: each optional
//	tolerance = "10%"                 # or skip = true
//
//	[[param]]
//	in = "./sorts"
//	name = "cutoff"                   # and values, bench, objective: each optional
//
// [Load] finds the files, and makes one list of verdict.Rule of them. A file's own tolerance is a rule that
// matches every row and stands before its others, so "the later rule counts" is all that there is to precedence.
package rulefile

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"

	"golang.org/x/mod/modfile"

	"github.com/crossover/crossover/internal/gobench/pattern"
	"github.com/crossover/crossover/internal/gobench/verdict"
	"github.com/crossover/crossover/internal/input/textfile"
)

// Name is that of the file.
const Name = ".crossover.toml"

// Settings are what some files say.
type Settings struct {
	verdict.Rules
	Params []Param
}

// Load returns the settings that apply in a folder: those of each file from the root of the repository down to it.
// Outside a repository it starts at the root of the module. Then come those of the modules of a workspace that lie
// below the folder, each for its own packages.
func Load(dir string) (Settings, error) {
	settings := Settings{Rules: verdict.Rules{Tolerance: verdict.DefaultTolerance}}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return settings, err
	}
	above := foldersDownTo(dir)
	for i, folder := range append(above, modulesBelow(dir)...) {
		var scope pattern.Package
		if i >= len(above) {
			scope = pattern.ParsePackage(importPathOf("./...", folder))
		}
		name := filepath.Join(folder, Name)
		file, err := textfile.Read(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return settings, err
		}
		file.Name, _ = filepath.Rel(dir, name) // both are absolute, and one is above the other
		if err := parse(file, folder, scope, &settings); err != nil {
			return settings, err
		}
	}
	return settings, nil
}

func foldersDownTo(dir string) []string {
	top, inRepository := nearestWith(".git", dir)
	if !inRepository {
		top, _ = nearestWith("go.mod", dir)
	}
	folders := []string{dir}
	for dir != top {
		dir = filepath.Dir(dir)
		folders = append(folders, dir)
	}
	slices.Reverse(folders)
	return folders
}

// modulesBelow returns the folders of those that the nearest go.work uses. The go command says if that is wrong.
func modulesBelow(dir string) (folders []string) {
	root, _ := nearestWith("go.work", dir)
	text, _ := os.ReadFile(filepath.Join(root, "go.work"))
	work, err := modfile.ParseWork("go.work", text, nil)
	if err != nil {
		return nil
	}
	for _, use := range work.Use {
		folder := filepath.Join(root, filepath.FromSlash(use.Path))
		if below, err := filepath.Rel(dir, folder); err == nil && filepath.IsLocal(below) && below != "." {
			folders = append(folders, folder)
		}
	}
	slices.Sort(folders)
	return folders
}

// nearestWith returns the nearest folder at or above dir that has an entry of that name, or else dir.
func nearestWith(name, dir string) (folder string, found bool) {
	for folder = dir; ; folder = filepath.Dir(folder) {
		if _, err := os.Lstat(filepath.Join(folder, name)); err == nil {
			return folder, true
		}
		if filepath.Dir(folder) == folder {
			return dir, false
		}
	}
}

// importPathOf turns a pattern such as ./json/... into one of import paths. If it lies in no module, it
// only loses its dot.
func importPathOf(relative, folder string) string {
	target := filepath.Join(folder, filepath.FromSlash(relative))
	root, found := nearestWith("go.mod", target)
	text, err := os.ReadFile(filepath.Join(root, "go.mod"))
	if !found || err != nil {
		return path.Clean(relative)
	}
	below, _ := filepath.Rel(root, target)
	return path.Join(modfile.ModulePath(text), filepath.ToSlash(below))
}
