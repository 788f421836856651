package lint

import (
	"slices"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/model"
)

func isRequirement(keyword string) bool {
	return strings.HasSuffix(keyword, "_required") || keyword == "Prm_Block_Structure_req"
}

// sameName is a name as a user's choice matches it.
func sameName(name string) string { return strings.ToLower(words.Tidy(name)) }

// matchModules goes by the name first, since a configuration does. What is left
// has been renamed if it has the same identifiers.
func matchModules(older, newer []*model.Module) []int {
	type key struct {
		name, cfg, prm string
		reference      int
	}
	prm := func(m *model.Module) string { return string(m.SafetyPrm.AppendDefault(m.Prm.AppendDefault(nil))) }
	return match(older, newer,
		func(m *model.Module) key { return key{m.Name, string(m.Cfg), prm(m), m.Reference} },
		func(m *model.Module) key { return key{name: sameName(m.Name), cfg: string(m.Cfg), prm: prm(m)} },
		func(m *model.Module) key { return key{name: sameName(m.Name), cfg: string(m.Cfg)} },
		func(m *model.Module) key { return key{name: sameName(m.Name)} },
		func(m *model.Module) key { return key{cfg: string(m.Cfg), prm: prm(m), reference: m.Reference} },
		func(m *model.Module) key { return key{cfg: string(m.Cfg), prm: prm(m)} },
		func(m *model.Module) key { return key{cfg: string(m.Cfg), reference: m.Reference} },
	)
}

// partner returns what an older module has become, or nil.
func (c *comparison) partner(m *model.Module) *model.Module {
	if m == nil || c.modules[m.Number-1] < 0 {
		return nil
	}
	return c.newer.Modules[c.modules[m.Number-1]]
}

// parameters compares the device's own parts, and then module by module.
func (c *comparison) parameters() {
	older, newer := c.older, c.newer
	was, is := layoutOf(older, nil), layoutOf(newer, nil)
	// With one slot, bytes can move between the device and its modules unnoticed.
	joined := older.Limits.Modules == 1 && len(was.prm) != len(is.prm) && len(older.Modules) > 0 && len(was.fields)+len(is.fields) <= 16*longestPart
	if !c.newDefects(older.ParameterDefects(), newer.ParameterDefects()) && !joined && !newer.Defects.Has(finding.Error) {
		c.layouts(nil, was, is)
	}
	for _, m := range older.Modules {
		n := c.partner(m)
		if !c.module(m, n) {
			continue
		}
		before, after := layoutOf(older, m), layoutOf(newer, n)
		if joined {
			before, after = was.then(before), is.then(after)
		}
		c.layouts(n, before, after)
	}
	for _, n := range unpaired(newer.Modules, c.modules) {
		if n.Preset {
			c.breaks("preset-changed", n.Pos, "the new %s is a preset module, so it goes into every configuration", owner(n))
		} else {
			c.harmless("module-added", n.Pos, "%s is new", owner(n))
		}
	}
	c.presetOrder()
}

// module compares all but the parameters, and reports whether those are worth
// comparing.
func (c *comparison) module(m, n *model.Module) bool {
	switch {
	case n == nil && m.Defects.Has(finding.Error):
		c.harmless("module-removed", m.Pos, "%s is gone, which had an error that kept it from being used", owner(m))
		return false
	case n == nil:
		c.breaks("module-removed", m.Pos, "%s is gone", owner(m))
		return false
	case m.Defects.Has(finding.Error) || m.ParameterDefects().Has(finding.Error):
		return false // no configuration could have it
	case c.newDefects(nil, slices.Concat(n.Defects, n.ParameterDefects())):
		return false
	}
	if sameName(m.Name) != sameName(n.Name) {
		c.harmless("module-renamed", n.Pos, "%s is now called %s", owner(m), words.Quote(n.Name))
	}
	if m.Settings.Text("Info_Text") != n.Settings.Text("Info_Text") {
		c.harmless("text-changed", n.Pos, "the Info_Text of %s changes", owner(n))
	}
	if !slices.Equal(m.Cfg, n.Cfg) {
		c.breaks("identifiers-changed", n.Pos, "the identifiers of %s change from %s to %s", owner(n), hex(m.Cfg), hex(n.Cfg))
	}
	if m.Preset != n.Preset {
		c.breaks("preset-changed", n.Pos, "%s is %s a preset module", owner(n), nowOrNoLonger(n.Preset))
	}
	return true
}

func nowOrNoLonger(now bool) string {
	if now {
		return "now"
	}
	return "no longer"
}

func (c *comparison) presetOrder() {
	last := 0
	for _, m := range c.older.Modules {
		if n := c.partner(m); n != nil && m.Preset && n.Preset {
			if n.Number < last {
				c.breaks("preset-changed", n.Pos, "the preset %s moves to an earlier slot", owner(n))
			}
			last = n.Number
		}
	}
}
