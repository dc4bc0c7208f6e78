//! Finds the imports that a file never uses. It knows no scopes: a use anywhere in the file counts.

use std::collections::HashSet;

use earley::{HasSpan, Span};

use crate::ast::{
    ClosedPattern, Expr, Exprs, Imported, Module, Origin, Parameter, PatternKey, SimpleStmt, Stmt,
    StringLiteral,
    visit::{self, Visit},
};

/// A name that an import binds, as a slice of the text, and the span of its statement.
pub struct Import<'i> {
    name: &'i str,
    statement: Span,
}

pub fn unused_imports<'i>(module: &Module<'i>) -> Vec<Import<'i>> {
    let mut names = Names::default();
    names.visit_module(module);
    names.imports.into_iter().filter(|import| !names.used.contains(import.name)).collect()
}

#[derive(Default)]
struct Names<'i> {
    imports: Vec<Import<'i>>,
    used: HashSet<&'i str>,
    /// Within `__all__` or an annotation, a name in a string is a use.
    reads_strings: bool,
}

impl<'i> Names<'i> {
    fn read_strings(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.reads_strings, true);
        visit(self);
        self.reads_strings = outer;
    }
}

impl<'a, 'i> Visit<'a, 'i> for Names<'i> {
    fn visit_simple_stmt(&mut self, node: &'a SimpleStmt<'i>) {
        let import = |name| Import { name, statement: node.span() };
        match node {
            SimpleStmt::Import(modules, _) => {
                self.imports.extend(modules.iter().map(|it| import(it.alias.unwrap_or(it.path[0]))));
            }
            SimpleStmt::ImportFrom { origin: Origin::Absolute(["__future__"]), .. } => {}
            SimpleStmt::ImportFrom { names: Imported::Names(names) | Imported::Enclosed(names), .. } => {
                self.imports.extend(names.iter().map(|it| import(it.alias.unwrap_or(it.name))));
            }
            SimpleStmt::Assign { targets: [Exprs::Expr(Expr::Name("__all__", _))], value, .. }
            | SimpleStmt::AugmentedAssign { target: Expr::Name("__all__", _), value, .. } => {
                return self.read_strings(|names| names.visit_value(value));
            }
            SimpleStmt::AnnotatedAssign { annotation, .. } => {
                self.read_strings(|it| it.visit_expr(annotation))
            }
            _ => {}
        }
        visit::visit_simple_stmt(self, node);
    }

    fn visit_stmt(&mut self, node: &'a Stmt<'i>) {
        if let Stmt::Function { returns: Some(annotation), .. } = node {
            self.read_strings(|names| names.visit_expr(annotation));
        }
        visit::visit_stmt(self, node);
    }

    fn visit_parameter(&mut self, node: &'a Parameter<'i>) {
        if let Parameter::Plain { annotation: Some(annotation), .. } = node {
            self.read_strings(|names| names.visit_expr(annotation));
        }
        visit::visit_parameter(self, node);
    }

    fn visit_expr(&mut self, node: &'a Expr<'i>) {
        if let Expr::Name(name, _) = node {
            self.used.insert(name);
        }
        visit::visit_expr(self, node);
    }

    fn visit_string_literal(&mut self, node: &'a StringLiteral<'i>) {
        if let (StringLiteral::Text(text), true) = (node, self.reads_strings) {
            self.used.extend(text.split(|it: char| !it.is_alphanumeric() && it != '_'));
        }
        visit::visit_string_literal(self, node);
    }

    fn visit_closed_pattern(&mut self, node: &'a ClosedPattern<'i>) {
        if let ClosedPattern::Value(name, _) | ClosedPattern::Instance { class: (name, _), .. } = node {
            self.used.insert(name);
        }
        visit::visit_closed_pattern(self, node);
    }

    fn visit_pattern_key(&mut self, node: &'a PatternKey<'i>) {
        if let PatternKey::Value(name, _) = node {
            self.used.insert(name);
        }
    }
}

impl Import<'_> {
    /// A warning that shows the first line of the statement, and the line of the name with a mark under it.
    pub fn render(&self, path: &str, text: &str) -> String {
        let name = Span::of(self.name, text).expect("a token is a slice of the text");
        let ((line, column), (first_line, _)) = (name.locate(text), self.statement.locate(text));
        let line_at = |span: Span| {
            let start = text[..span.start].rfind(['\n', '\r']).map_or(0, |end| end + 1);
            let line = text[start..].split(['\n', '\r']).next().unwrap_or_default();
            line.trim_start_matches('\u{feff}').replace('\t', " ")
        };
        let mut drawn = format!("{path}:{line}:{column}: `{}` is imported but never used\n", self.name);
        if first_line < line {
            drawn += &format!("{first_line:>5} | {}\n", line_at(self.statement));
        }
        let mark = " ".repeat(column - 1) + &"^".repeat(self.name.chars().count());
        drawn + &format!("{line:>5} | {}\n      | {mark}\n", line_at(name))
    }
}
