package objfile

import (
	"encoding/binary"
	"fmt"
	"strings"
)

// A Symbol is a function or a piece of data.
type Symbol struct {
	Name string
	Kind Kind
	Size int
	Data []byte // without any zeros at its end
	Refs []Ref

	// Unnamed says that its name, if it has one, does not tell it from others in another build.
	Unnamed bool

	// SizeAt is where the file has its size, in four bytes with the lowest first. The linker pads a symbol
	// whose size is more than its data.
	SizeAt int

	Align int // that it asks of its address, or 0
}

// A Kind is a kind of symbol.
type Kind int

// The kinds.
const (
	Other    Kind = iota // such as data for debuggers
	Function             // in Go or in assembly
	Constant
	Variable
)

// A Ref is a place in a symbol that the linker fills with the address of another.
type Ref struct {
	Offset int
	How    []byte  // its size, type and addend
	Name   string  // of the other
	Target *Symbol // nil if that is in another object
}

// builtin starts the Name of a Ref to what the compiler itself calls or reads in the runtime.
const builtin = "runtime.#"

// An object is one Go member of an archive.
type object struct {
	data   []byte
	offset int // in the file
	minor  int // of the release that wrote it, or 0
}

// The blocks of an object that are read, by their place in its header.
const (
	blockDefs         = 3
	blockShortHashed  = 4
	blockHashed       = 5
	blockOutsideDefs  = 6
	blockOutsideRefs  = 7
	blockRefIndex     = 11
	blockDataIndex    = 13
	blockRefs         = 14
	blockData         = 16
	blockImportedName = 17
)

// The sizes of their records.
const (
	symbolSize       = 21
	refSize          = 23
	placeSize        = 15
	importedNameSize = 16
)

// An address is how an object refers to a symbol: by the number of a package, and an index.
type address struct{ pkg, index int }

// The numbers that are no imported package.
const (
	pkgOutside = 1<<31 - 1 - iota
	pkgShortHashed
	pkgHashed
	pkgBuiltin
	pkgSelf
)

func (o object) number(at int) int { return int(binary.LittleEndian.Uint32(o.data[at:])) }

func (o object) text(at int) string { return string(o.data[o.number(at+4):][:o.number(at)]) }

func (o object) address(at int) address { return address{o.number(at), o.number(at + 4)} }

// start returns the offset of a block, which is also where the one before it ends.
func (o object) start(block int) int {
	const firstOffset = 20 // after the magic, the fingerprint and the flags
	return o.number(firstOffset + 4*block)
}

// part returns the bounds of the i-th symbol's part of a block, from the block that indexes it.
func (o object) part(index, i int) (from, to int) {
	return o.number(o.start(index) + 4*i), o.number(o.start(index) + 4*i + 4)
}

// firstOf returns how many symbols come before a block of them.
func (o object) firstOf(block int) int { return (o.start(block) - o.start(blockDefs)) / symbolSize }

func (o object) symbols() (symbols []*Symbol, err error) {
	defer func() {
		if cause := recover(); cause != nil { // an offset led out of it
			symbols, err = nil, fmt.Errorf("it is damaged: %v", cause)
		}
	}()
	for i := range o.firstOf(blockOutsideRefs) {
		symbols = append(symbols, o.symbol(i))
	}
	imported := map[address]string{}
	for at := o.start(blockImportedName); at < o.start(blockImportedName+1); at += importedNameSize {
		imported[o.address(at)] = o.text(at + 8)
	}
	for i, s := range symbols {
		from, to := o.part(blockRefIndex, i)
		for r := from; r < to && s.Kind != Other; r++ {
			at := o.start(blockRefs) + refSize*r
			if isMarker := o.data[at+4] == 0; !isMarker { // of no size, which only tells the linker what to keep
				ref := o.resolve(o.address(at+placeSize), symbols, imported)
				ref.Offset = o.number(at)
				ref.How = o.data[at+4 : at+placeSize]
				s.Refs = append(s.Refs, ref)
			}
		}
	}
	return symbols, nil
}

func (o object) symbol(i int) *Symbol {
	at := o.start(blockDefs) + symbolSize*i
	const kindAt, sizeAt, alignAt = 10, 13, 17
	from, to := o.part(blockDataIndex, i)
	s := &Symbol{
		Name:   o.text(at),
		Kind:   o.kindOf(o.data[at+kindAt]),
		Size:   o.number(at + sizeAt),
		Data:   o.data[o.start(blockData):][from:to],
		Align:  o.number(at + alignAt),
		SizeAt: o.offset + at + sizeAt,
	}
	isHashed := i >= o.firstOf(blockShortHashed) && i < o.firstOf(blockOutsideDefs)
	isNumbered := strings.Contains(s.Name, "..stmp_") // the compiler counts through the package
	s.Unnamed = s.Kind != Function && (isHashed || isNumbered || s.Name == "")
	return s
}

// kindOf follows cmd/internal/objabi.
func (o object) kindOf(kind byte) Kind {
	var lastText, lastConstant, lastVariable byte = 2, 4, 11
	if o.minor != 0 && o.minor < 24 { // which gave most kinds a twin for FIPS
		lastText, lastConstant, lastVariable = 1, 2, 7
	}
	switch {
	case kind == 0 || kind > lastVariable:
		return Other
	case kind <= lastText:
		return Function
	case kind <= lastConstant:
		return Constant
	}
	return Variable
}

func (o object) resolve(a address, symbols []*Symbol, imported map[address]string) Ref {
	var block int
	switch a.pkg {
	case pkgSelf:
		block = blockDefs
	case pkgShortHashed:
		block = blockShortHashed
	case pkgHashed:
		block = blockHashed
	case pkgOutside:
		block = blockOutsideDefs // which the references follow
	case pkgBuiltin:
		return Ref{Name: fmt.Sprint(builtin, a.index)}
	default:
		return Ref{Name: imported[a]}
	}
	i := o.firstOf(block) + a.index
	if i < len(symbols) {
		return Ref{Name: symbols[i].Name, Target: symbols[i]}
	}
	return Ref{Name: o.text(o.start(blockDefs) + symbolSize*i)}
}
