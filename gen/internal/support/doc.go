// Package support is the code that does not depend on the device. Nothing
// imports it: package gen copies the declarations that a generated file needs,
// with their comments, so they are written for that file's reader.
//
// A type takes its methods along, except those in ext.go, which are asked for
// by name. Import nothing that imports reflect, and use nothing newer than
// Go 1.22. Every exported name here is one that a GSD file can no longer have,
// so a new one may rename something in a user's package.
//
// This file is not copied. It stands in for what is generated.
package support

// The limits that are generated.
const (
	Ident         = 0
	MaxModules    = 1
	MaxInputLen   = 1
	MaxOutputLen  = 1
	MaxDataLen    = 1
	MaxUserPrmLen = 1
	maxExtLen     = 1
)

// Params stands in for the device's parameters.
type Params struct{ appender }

// NewParams stands in for their constructor.
func NewParams() *Params { return nil }

var (
	thisDevice     device
	presetNumbers  []int
	presetModules  func() []Module
	defaultModules func() []Module
	slotTakes      func(slot, module int) bool
)

// Only generated code calls these.
var _ = []any{
	bit, invalid, lenError(""), confirm, unnamed, putSafetyCRC, withTelegrams, withNumber{},
	typedBlock, diagBit, diagNotBit, diagNumber, diagText,
}
