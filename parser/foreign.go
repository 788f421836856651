package parser

import (
	"bytes"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
)

// foreignFile says what a file without the GSD header is instead. It reports
// false for text that looks like a GSD file which only lost its header.
func foreignFile(data []byte, text string) (finding.Finding, bool) {
	is := func(what, hint string) (finding.Finding, bool) {
		return finding.Errorf("not-gsd", "%s", what).Hintf("%s", hint), true
	}
	const getGSD = "Ask the vendor for the device's PROFIBUS GSD file (.gsd, .gse or .gsg)."
	lower := strings.ToLower(strings.TrimSpace(text))
	switch {
	case lower == "":
		return is("the file is empty", "A GSD file is text with a line #Profibus_DP. Check that it was copied whole.")
	case bytes.HasPrefix(data, []byte("PK\x03\x04")), bytes.HasPrefix(data, []byte("PK\x05\x06")):
		return is("this is a zip archive, not a GSD file", "Unpack it and pass the .gsd, .gse or .gsg file from inside.")
	case strings.HasPrefix(lower, "<!doctype html"), strings.HasPrefix(lower, "<html"):
		return is("this is a web page, not a GSD file", "Download the file itself, not the page that shows it.")
	case strings.HasPrefix(lower, "<") && strings.Contains(lower, "gsdml"), strings.Contains(lower, "<iso15745profile"):
		return is("this is a GSDML file, which describes a PROFINET device", getGSD)
	case strings.HasPrefix(lower, "<"):
		return is("this is an XML file, such as PROFINET's GSDML, not a PROFIBUS GSD file", getGSD)
	case strings.Contains(lower, "[fileinfo]"), strings.Contains(lower, "[file]"), strings.Contains(lower, "[deviceinfo]"), strings.Contains(lower, "[device]"):
		return is("this is an EDS file, which describes a CANopen, DeviceNet or EtherNet/IP device", getGSD)
	case strings.HasPrefix(lower, "%pdf"):
		return is("this is a PDF document, not a GSD file", getGSD)
	case strings.ContainsRune(lower, 0):
		return is("this is a binary file, not a GSD file", "A GSD file is text in Windows-1252, UTF-8 or UTF-16.")
	}
	for line := range strings.Lines(lower) {
		if key, _, ok := strings.Cut(line, "="); ok && strings.TrimSpace(key) == "ident_number" {
			return finding.Finding{}, false
		}
	}
	return is("this is not a GSD file: it has no #Profibus_DP header and no Ident_Number", getGSD)
}
