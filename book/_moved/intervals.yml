intervals-that-hold: intervals-that-hold-the-drifting-chain-ladder
