_ -> null | __
__ -> wschar | __ wschar
wschar -> [\t-\f ]
