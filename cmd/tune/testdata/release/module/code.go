package p

const cutoff uint8 = 4
