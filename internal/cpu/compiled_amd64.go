//go:build !purego

package cpu

// compiled holds the families for which this build has assembly.
const compiled = ADX | AVX2 | AVX512 | IFMA
