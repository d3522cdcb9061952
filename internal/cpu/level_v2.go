//go:build amd64.v2 && !amd64.v3

package cpu

// amd64Level is the GOAMD64 level of this build.
const amd64Level = 2
