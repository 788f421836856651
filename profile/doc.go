// Package profile is the PROFIBUS profile for encoders, version 1.1, and the
// vendors' dialects of it.
package profile
