//go:build purego || !(amd64 || arm64)

package cpu

// compiled holds the families for which this build has assembly.
const compiled = Portable
