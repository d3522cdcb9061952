package layout

import (
	"encoding/binary"
	"fmt"
	"os"
	"slices"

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
	indexes := map[string][]int{}
	for i, f := range functions {
		indexes[f.Name] = append(indexes[f.Name], i)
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
			if i := indexOf(symbol, indexes[objfile.LinkedName(symbol.Name)], functions); i >= 0 {
				s.sizes[i] = append(s.sizes[i], field{file, symbol.SizeAt})
			}
		}
	}
	return s, nil
}

// indexOf returns which of the functions that have a symbol's name is the symbol, or -1 if that is not sure. Their
// sizes may have been rounded up.
func indexOf(s *objfile.Symbol, candidates []int, functions []objfile.Placed) int {
	const largestAlignment = 64
	for _, slack := range []uint64{1, largestAlignment} {
		fitting := slices.DeleteFunc(slices.Clone(candidates), func(i int) bool {
			return functions[i].Size < uint64(s.Size) || functions[i].Size >= uint64(s.Size)+slack
		})
		if len(fitting) == 1 {
			return fitting[0]
		}
	}
	return -1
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
