package support

import "time"

// Station is what a master needs to know about one slave.
type Station struct {
	Name    string
	Address byte

	// The data of the telegrams that start it. Few devices have an ExtPrm.
	SetPrm, ExtPrm, ChkCfg []byte

	// Where its data lies in the process images, [Inputs] and [Outputs].
	InputOffset, InputLen   int
	OutputOffset, OutputLen int

	FailSafe    bool          // in Clear, it accepts a telegram without outputs
	MinInterval time.Duration // the shortest time between two polls
}

func withTelegrams(stations []Station, settings ...interface{ SetPrm() ([]byte, error) }) ([]Station, error) {
	for i, s := range settings {
		var err error
		stations[i].SetPrm, err = s.SetPrm()
		if ext, ok := s.(interface{ ExtPrm() ([]byte, error) }); ok && err == nil {
			stations[i].ExtPrm, err = ext.ExtPrm()
		}
		if err != nil {
			return nil, &placeError{stations[i].Name, err}
		}
	}
	return stations, nil
}
