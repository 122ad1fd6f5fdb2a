"""The separator recursion, and the rules that choose its separators."""
