package build

import (
	"context"
	"os"
	"path/filepath"
)

// Identical reports whether the working tree gives the same bytes as a binary of the copy, which has
// the plain layout. A binary holds the paths of its source, so for this one build the copy makes way
// for a link to the working tree. Nothing else may use the copy meanwhile.
func (c *Checkout) Identical(ctx context.Context, p Package, b *Binary) (bool, error) {
	if !c.twin {
		return false, nil
	}
	place := c.mirror.of(c.mirror.root)
	aside := filepath.Join(c.workspace.folder.path, "aside")
	c.Close() // Windows moves no folder that is open
	if err := os.Rename(place, aside); err != nil {
		return false, err
	}
	same := false
	if link(c.mirror.root, place) == nil {
		// If it does not build here, it will be built where its errors make sense.
		if twin, err := c.Link(ctx, p, PlainLayout); err == nil {
			same = sameBytes(b.Path, twin.Path)
			twin.Remove()
		}
		os.Remove(place)
	}
	if err := os.Rename(aside, place); err != nil {
		return false, err
	}
	files, err := os.OpenRoot(place)
	if err != nil {
		return false, err
	}
	c.files = files
	return same, ctx.Err()
}
