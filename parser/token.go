package parser

import "strings"

// hugeNumber stands for any number too long to hold. It is outside every type.
const hugeNumber = 1 << 56

func isDigit(c byte) bool { return c-'0' < 10 }

// isWordByte takes digits and dots too: 24V_Pins and 9.6_supp are keywords.
func isWordByte(c byte) bool {
	const low = 1<<'.' | (1<<10-1)<<'0'
	const high = (1<<26-1)<<('A'-64) | 1<<('_'-64) | (1<<26-1)<<('a'-64)
	return (uint64(low)>>c|uint64(high)>>(c-64))&1 != 0
}

func wordEnd(text string, i int) int {
	for i < len(text) && isWordByte(text[i]) {
		i++
	}
	return i
}

func isNumber(word string) bool {
	_, ok := parseNumber(word)
	return ok
}

// parseNumber reads decimal or 0x digits. A leading zero never means octal.
func parseNumber(word string) (int64, bool) {
	base := int64(10)
	if len(word) > 2 && word[0] == '0' && word[1]|0x20 == 'x' {
		base, word = 16, word[2:]
	}
	var n int64
	for i := range len(word) {
		digit := word[i] - '0'
		if digit > 9 {
			if digit = word[i] | 0x20 - 'a'; digit > 5 || base == 10 {
				return 0, false
			}
			digit += 10
		}
		n = min(n*base+int64(digit), hugeNumber)
	}
	return n, word != ""
}

// isUnstructured reports whether a value is a fraction or starts with a word.
func isUnstructured(value string) bool {
	if c := value[0] | 0x20; 'a' <= c && c <= 'z' {
		return true
	}
	return len(value) > 2 && (value[1] == '.' || value[2] == '.') && strings.Trim(value, "0123456789.") == ""
}
