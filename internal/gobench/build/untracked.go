package build

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Ignored files, such as generated code or downloaded data, are the same on both sides. They are
// copied, so that a benchmark of the base cannot write to the user's. They can be very many, so a large
// file or folder gets one link instead. But go:embed refuses links, and ./... does not follow them, so
// what the build needs is always copied.

// isSmall reports whether a file or a folder takes well under a second to copy.
func isSmall(path string) bool {
	files, bytes := 1000, int64(64<<20) // that are still allowed
	err := filepath.WalkDir(path, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if info, err := entry.Info(); err == nil {
			bytes -= info.Size()
		}
		files--
		if files < 0 || bytes < 0 {
			return fs.SkipAll
		}
		return nil
	})
	return err == nil && files >= 0 && bytes >= 0
}

// addUntracked gives the copy some files and folders of the working tree.
func (c *Checkout) addUntracked(ctx context.Context, names, patterns []string) {
	if len(names) == 0 {
		return
	}
	needed := c.neededBy(ctx, patterns)
	for _, name := range names {
		// What was vendored for another go.mod would not build.
		isStale := filepath.Base(name) == "vendor" && c.changed[filepath.Join(filepath.Dir(name), "go.mod")]
		if !isStale {
			c.addIfMissing(name, needed, false)
		}
	}
}

// neededBy returns the names of the packages that the working tree builds, of the files that they
// embed, and of the folders above both.
func (c *Checkout) neededBy(ctx context.Context, patterns []string) map[string]bool {
	packages, _ := c.Working.list(ctx, []string{"-deps", "-test"}, patterns) // its build will say what is wrong
	needed := map[string]bool{}
	for _, p := range packages {
		if !Within(c.mirror.root, p.Dir) || c.workspace.isOutput(p.Dir) {
			continue
		}
		for _, file := range slices.Concat([]string{"."}, p.EmbedFiles, p.TestEmbedFiles, p.XTestEmbedFiles) {
			for name := c.nameOf(filepath.Join(p.Dir, file)); !needed[name]; name = filepath.Dir(name) {
				needed[name] = true
			}
		}
	}
	return needed
}

// addIfMissing ignores errors, since a build or a benchmark that needed the file will say so.
// inSmall says that a folder above it was measured already.
func (c *Checkout) addIfMissing(name string, needed map[string]bool, inSmall bool) {
	path := filepath.Join(c.mirror.root, name)
	info, err := os.Lstat(path)
	if err != nil || filepath.Base(name) == ".git" || c.workspace.isOutput(path) {
		return
	}
	small := inSmall || isSmall(path)
	isCopied := small || needed[name]
	present, _ := c.files.Lstat(name) // it is, if the commit has files that are ignored now
	switch {
	case info.IsDir() && (isCopied && present == nil || present != nil && present.IsDir()):
		_ = c.makeFolder(name)
		entries, _ := os.ReadDir(path)
		for _, entry := range entries {
			c.addIfMissing(filepath.Join(name, entry.Name()), needed, small)
		}
	case present != nil:
	case info.Mode().IsRegular() && isCopied:
		_ = c.copyFromWorking(name)
	case c.files.MkdirAll(filepath.Dir(name), 0o777) == nil:
		_ = link(path, c.mirror.of(path))
	}
}
