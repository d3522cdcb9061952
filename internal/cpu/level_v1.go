//go:build !amd64.v2

package cpu

// amd64Level is the GOAMD64 level of this build, and 1 on other architectures.
const amd64Level = 1
