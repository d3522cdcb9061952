package cpu

import (
	"slices"
	"strings"
	"sync"

	"github.com/klauspost/cpuid/v2"
)

// A Path is a set of instruction families that the kernels may use. The zero
// Path is portable Go.
type Path uint8

// The instruction families. IFMA implies AVX512, and that AVX2.
const (
	ADX    Path = 1 << iota // MULX, ADCX and ADOX
	AVX2                    // with FMA, BMI2, POPCNT and PCLMULQDQ
	AVX512                  // F, DQ, BW and VL
	NEON                    // Arm's Advanced SIMD
	IFMA                    // AVX-512's products of 52 bits, with VBMI

	Portable Path = 0
)

// Has reports whether p includes all of q.
func (p Path) Has(q Path) bool { return p&q == q }

// String returns a name such as "avx2+adx". Profiles store it.
func (p Path) String() string {
	var parts []string
	switch {
	case p.Has(AVX512):
		parts = append(parts, "avx512")
	case p.Has(AVX2):
		parts = append(parts, "avx2")
	case p.Has(NEON):
		parts = append(parts, "neon")
	}
	if p.Has(ADX) {
		parts = append(parts, "adx")
	}
	if p.Has(IFMA) {
		parts = append(parts, "ifma")
	}
	if parts == nil {
		return "portable"
	}
	return strings.Join(parts, "+")
}

// without removes q from p, along with whatever needs q.
func (p Path) without(q Path) Path {
	p &^= q
	if !p.Has(AVX2) {
		p &^= AVX512
	}
	if !p.Has(AVX512) {
		p &^= IFMA
	}
	return p
}

// Subsets returns every path that a machine with p can run, p first.
func (p Path) Subsets() []Path {
	var all []Path
	for off := Portable; off <= p; off++ {
		if q := p.without(off); !slices.Contains(all, q) {
			all = append(all, q)
		}
	}
	return all
}

// Best returns the fastest path of this build on this machine. It obeys the cpu settings of
// the Go runtime, such as GODEBUG=cpu.avx512f=off.
func Best() Path { return best() }

var best = sync.OnceValue(func() Path {
	return Supported().without(switchedOff(godebug, amd64Level))
})

// Supported returns the path that the build, the hardware and the system allow.
func Supported() Path {
	p := NEON // which Go requires of every arm64
	if cpuid.CPU.Supports(cpuid.ADX, cpuid.BMI2) {
		p |= ADX
	}
	if cpuid.CPU.Supports(cpuid.AVX2, cpuid.FMA3, cpuid.BMI2, cpuid.POPCNT, cpuid.CLMUL) {
		p |= AVX2
	}
	hasAVX512 := cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512BW, cpuid.AVX512VL)
	if hasAVX512 && systemKeepsMasks() {
		p |= AVX512
	}
	if cpuid.CPU.Supports(cpuid.AVX512IFMA, cpuid.AVX512VBMI) {
		p |= IFMA
	}
	return p.without(^compiled)
}
