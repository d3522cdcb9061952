package inside

// Nothing calls these. Every test binary's archive of this package holds them, so the tool can check there that it
// reads the compiler's output rightly.

var (
	canaryBytes    = [4]byte{'d', 'a', 't', 'a'}
	canaryPointer  = &canaryBytes
	canaryZeros    [4]byte
	canaryPointers [4]*byte
)

// Canary refers to a symbol of each kind.
func Canary(i int) (string, byte) {
	return "canary", canaryBytes[i] + canaryPointer[i] + canaryZeros[i] + *canaryPointers[i]
}
