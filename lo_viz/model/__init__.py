"""The (μ+1) GA: its settings, its two implementations, and runs that can be stepped, rewound and edited."""
