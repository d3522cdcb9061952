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
	functions []objfile.Placed // without padding
	aligns    map[int]uint64   // that the archives ask for, by the function's index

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
	s := &side{functions: functions, aligns: map[int]uint64{}, sizes: map[int][]field{}}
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
				s.aligns[i] = max(s.aligns[i], uint64(symbol.Align))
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

// A cursor follows the linker through the functions of a side.
type cursor struct {
	*side
	at      int
	address uint64
}

// advance moves on to a later function. Most lie as far from the one before as they do without padding. But one that
// asks for more than the usual alignment, as a hot one does under PGO, may need more room or less.
func (c *cursor) advance(to int, quantum uint64) {
	for ; c.at < to; c.at++ {
		here, next := c.functions[c.at], c.functions[c.at+1]
		if align := c.aligns[c.at+1]; align > quantum {
			c.address = roundUp(c.address+here.Size, align)
		} else {
			c.address += next.Address - here.Address
		}
	}
}

func roundUp(x, unit uint64) uint64 { return (x + unit - 1) / unit * unit }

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
