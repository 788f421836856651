package yamlfile

import (
	"go.yaml.in/yaml/v3"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/words"
)

// Limits on a file with its aliases expanded, which stop an alias bomb.
const (
	maxNodes = 100_000
	maxText  = 4 * MaxSize
	maxDepth = 32
)

// converter turns the library's tree into Nodes.
type converter struct {
	file        string
	nodes, text int
	findings    finding.List
	refused     bool // by the last finding
}

func (c *converter) pos(y *yaml.Node) finding.Pos {
	return finding.Pos{File: c.file, Line: y.Line, Column: y.Column}
}

func isEmpty(y *yaml.Node) bool {
	return y.Kind == yaml.ScalarNode && y.Style == 0 && (y.Value == "" || y.Value == "~" || y.Value == "null")
}

func (c *converter) convert(y *yaml.Node, depth int) *Node {
	n := &Node{Pos: c.pos(y)}
	c.nodes, c.text = c.nodes+1, c.text+len(y.Value)
	if !c.refused && (c.nodes > maxNodes || c.text > maxText || depth > maxDepth) {
		c.refused = true
		c.findings = append(c.findings, finding.Errorf("file-too-large", "with its aliases expanded, the file has more than %d values, %d MiB of text or %d levels",
			maxNodes, maxText>>20, maxDepth).At(n.Pos).Hintf("No real file needs that. Look for aliases that repeat each other."))
	}
	switch {
	case c.refused, isEmpty(y):
	case y.Kind == yaml.AliasNode:
		return c.convert(y.Alias, depth+1)
	case y.Kind == yaml.ScalarNode:
		n.Kind, n.Text, n.Quoted = Scalar, y.Value, y.Style&^yaml.TaggedStyle != 0 || y.Style != 0 && y.Tag == "!!str"
	case y.Kind == yaml.SequenceNode:
		n.Kind = List
		for _, item := range y.Content {
			n.Items = append(n.Items, c.convert(item, depth+1))
		}
	default:
		n.Kind = Map
		c.members(n, y, depth)
	}
	return n
}

func (c *converter) members(n *Node, y *yaml.Node, depth int) {
	seen := map[string]*Node{}
	var merged []*Node
	for i := 0; i+1 < len(y.Content) && !c.refused; i += 2 {
		key, value := c.convert(y.Content[i], depth+1), c.convert(y.Content[i+1], depth+1)
		value.Key, value.KeyPos = key.Text, key.Pos
		switch earlier := seen[key.Text]; {
		case c.refused:
		case y.Content[i].Tag == "!!merge" && value.Kind == Map:
			merged = append(merged, value.Items...)
		case y.Content[i].Tag == "!!merge" && value.Kind == List:
			for _, source := range value.Items {
				merged = append(merged, source.Items...)
			}
		case key.Kind != Scalar:
			c.findings = append(c.findings, finding.Errorf("wrong-type", "a key must be a text").At(key.Pos).Hintf("Put it between quotes."))
		case earlier != nil:
			c.findings = append(c.findings, finding.Errorf("duplicate-key", "the key %s already stands in line %d", words.Quote(key.Text), earlier.KeyPos.Line).
				At(key.Pos).Hintf("Remove one of them."))
		default:
			seen[key.Text] = value
			n.Items = append(n.Items, value)
		}
	}
	for _, value := range merged {
		if seen[value.Key] == nil {
			seen[value.Key] = value
			n.Items = append(n.Items, value)
		}
	}
}
