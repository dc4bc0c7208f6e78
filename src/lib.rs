//! A parser generator for any context-free grammar.

#![no_std]
