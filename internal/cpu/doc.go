// Package cpu detects what the kernels need to know about the processor. It answers three
// questions, each once, at first use:
//
//   - Which instructions may the kernels use? [Best] returns a [Path]: what the hardware has and
//     this build has assembly for, less what GODEBUG turns off.
//   - How large are the caches? [DetectCaches] gives each size with its source.
//   - What kind of CPU is this? [DetectModel] gives the numbers that a profile must match.
//
// Most answers come from package cpuid, which asks whichever core the process started on. Where
// a machine has cores of several kinds, that would differ from one run to the next. So there the
// system is asked about one fixed core, a performance core: Linux through [Sysfs], macOS through
// sysctl, and Windows through its list of caches.
//
// The kernels import this package, so it imports only the standard library and cpuid.
//
// On Linux for arm64, the model is the ID register of the first performance core, or without sysfs that of the last
// core in /proc/cpuinfo. On x86 it is CPUID's, which is the same on every core, and the caches are those of the first
// performance core, or else of the first core. On macOS it is the chip's family. Windows describes the caches of
// processor 0.
package cpu
