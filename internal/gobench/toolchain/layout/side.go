package layout

import (
	"encoding/binary"
	"fmt"
	"os"

	"github.com/crossover/crossover/internal/gobench/toolchain/objfile"
)

// A side is one of the two binaries.
type side struct {
	// sizes has where the archives give each function's size, by its index in the binary. A generic
	// function is in several, and one in C is in none.
	sizes map[int][]field
}

type field struct {
	file   string
	offset int
}

func newSide(archives map[string]string, functions []objfile.Placed) (*side, error) {
	type identity struct {
		name string
		size uint64
	}
	const several = -1
	indexes := map[identity]int{}
	for i, f := range functions {
		if _, seen := indexes[identity{f.Name, f.Size}]; seen {
			i = several
		}
		indexes[identity{f.Name, f.Size}] = i
	}
	s := &side{sizes: map[int][]field{}}
	for path, file := range archives {
		data, err := os.ReadFile(file)
		if err != nil {
			return nil, err
		}
		archive, err := objfile.Parse(data)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for _, symbol := range archive.Symbols {
			if symbol.Kind != objfile.Function {
				continue
			}
			if i, ok := indexes[identity{objfile.LinkedName(symbol.Name), uint64(symbol.Size)}]; ok && i != several {
				s.sizes[i] = append(s.sizes[i], field{file, symbol.SizeAt})
			}
		}
	}
	return s, nil
}

// lastGrowable returns the last function before another that can be padded, or -1.
func (s *side) lastGrowable(next int) int {
	i := next - 1
	for i >= 0 && s.sizes[i] == nil {
		i--
	}
	return i
}

func (s *side) padded(padding map[int]uint64) (map[string][]byte, error) {
	edited := map[string][]byte{}
	for i, bytes := range padding {
		for _, f := range s.sizes[i] {
			if edited[f.file] == nil {
				var err error
				if edited[f.file], err = os.ReadFile(f.file); err != nil {
					return nil, err
				}
			}
			size := edited[f.file][f.offset:]
			binary.LittleEndian.PutUint32(size, binary.LittleEndian.Uint32(size)+uint32(bytes))
		}
	}
	return edited, nil
}
