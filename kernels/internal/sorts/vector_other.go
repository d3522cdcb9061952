//go:build purego || !amd64

package sorts

import (
	"reflect"
	"slices"
	"unsafe"

	"github.com/crossover/crossover/internal/cpu"
)

func networkSize[K key](cpu.Path) int { return 0 }

func recode[K key](_ cpu.Path, s []K, how recoding) { recodeGo(s, how) }

func reverse[K key](_ cpu.Path, s []K) { slices.Reverse(s) }

func tryShort(cpu.Path, unsafe.Pointer, int, reflect.Kind) bool { return false }

func prefetchAround(unsafe.Pointer) {}

// With no network, these are never called.

func sortByNetwork[E any](cpu.Path, []E, []E) { panic("sorts: no vector routines") }

func partitionVector[E any](cpu.Path, []E, E, bool) int { panic("sorts: no vector routines") }

func mergePiece[E any](_ cpu.Path, _, _, _ []E) { panic("sorts: no vector routines") }
