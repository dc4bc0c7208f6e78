// The compiler's own errors point into the grammar.

struct Opaque;

earley::grammar! {
    mod g {
        token Unparsable: Opaque = "u";
        token Missing: Absent = "m";
        token Converted: u8 = "c" => |text| text;
        pub rule Action: u8 { "a" => "oops", "b" n:Converted => m, "c" =>? 1 }
        pub rule Passed: Box<u8> { Converted }
        pub struct Derived = Unparsable;
        pub rule Rest { Missing }
        pub rule List: Vec<Derived> { one:Derived => one }
        #[merge(|rivals: Vec<u8>| rivals.len())] pub rule Merged: u8 { "m" => 1, "m" => 2 }
        skip "#" then |rest| rest.len();
    }
}

fn main() {}
