package build

import (
	"context"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// addSparseImports gives the copy of a sparse checkout the packages that only the commit imports. The user's patterns
// are for the working tree, which may no longer need them. Their tests stay out, or their benchmarks would seem
// removed.
func (c *Checkout) addSparseImports(ctx context.Context, s *snapshot, patterns []string) error {
	leftOut := map[string]bool{} // the folders
	for _, e := range s.entries {
		if e.isLeftOut {
			leftOut[path.Dir(e.name)] = true
		}
	}
	for len(leftOut) > 0 {
		wanted := c.missingAmong(ctx, leftOut, patterns)
		if len(wanted) == 0 {
			return nil
		}
		_, err := s.write(ctx, c.mirror.of(c.mirror.root), func(e entry) bool {
			isBelow := func(dir string) bool { return strings.HasPrefix(e.name, dir+"/") } // since it may be embedded
			return leftOut[path.Dir(e.name)] && e.isLeftOut && !strings.HasSuffix(e.name, "_test.go") &&
				slices.ContainsFunc(wanted, isBelow)
		})
		if err != nil {
			return err
		}
		maps.DeleteFunc(leftOut, func(dir string, _ bool) bool {
			return slices.ContainsFunc(wanted, func(top string) bool { return strings.HasPrefix(dir+"/", top+"/") })
		})
	}
	return nil
}

// missingAmong returns those of some folders, named from the root, that hold packages which the copy lacks.
func (c *Checkout) missingAmong(ctx context.Context, folders map[string]bool, patterns []string) (missing []string) {
	packages, _ := c.list(ctx, []string{"-deps", "-test"}, patterns) // its build will say what is wrong
	modules := map[string]string{}
	for _, p := range packages {
		if p.Module != nil {
			modules[p.Module.Path] = c.mirror.original(p.Module.Dir)
		}
	}
	for _, p := range packages {
		for module, dir := range modules {
			below, ok := strings.CutPrefix(p.ImportPath, module+"/")
			folder := filepath.ToSlash(c.nameOf(filepath.Join(dir, below)))
			if ok && p.Error != nil && folders[folder] {
				missing = append(missing, folder)
			}
		}
	}
	return missing
}
