_ -> wschar:*
__ -> wschar:+
wschar -> [\t-\f ]
