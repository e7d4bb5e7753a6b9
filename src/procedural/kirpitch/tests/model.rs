//! The compiler leaves operands in their variables for as long as it can. Random expressions full
//! of side effects show that it still evaluates them as the plainest interpreter does.

use proptest::prelude::*;
use proptest::sample::select;

use super::running::result;
use crate::procedural::tests::seeded;

const VARIABLES: [&str; 3] = ["a", "b", "shared"];
const SHARED: usize = 2;

#[derive(Clone, Debug)]
enum Expression {
    Number(i32),
    Variable(usize),
    PreIncrement(usize),
    PostDecrement(usize),
    Negation(Box<Self>),
    Binary(&'static str, Box<[Self; 2]>),
    Assignment(usize, &'static str, Box<Self>),
    Call(Box<[Self; 2]>),
}

use Expression::*;

impl Expression {
    fn text(&self) -> String {
        match self {
            Number(number) => number.to_string(),
            Variable(it) => VARIABLES[*it].to_owned(),
            PreIncrement(it) => format!("(++{})", VARIABLES[*it]),
            PostDecrement(it) => format!("({}--)", VARIABLES[*it]),
            Negation(operand) => format!("(-{})", operand.text()),
            Binary(sign, sides) => format!("({} {sign} {})", sides[0].text(), sides[1].text()),
            Assignment(it, sign, value) => format!("({} {sign}= {})", VARIABLES[*it], value.text()),
            Call(arguments) => format!("mix({}, {})", arguments[0].text(), arguments[1].text()),
        }
    }

    fn value(&self, memory: &mut [i32; 3]) -> i32 {
        match self {
            Number(number) => *number,
            Variable(it) => memory[*it],
            PreIncrement(it) => Assignment(*it, "+", Number(1).into()).value(memory),
            PostDecrement(it) => {
                Assignment(*it, "-", Number(1).into()).value(memory).wrapping_add(1)
            }
            Negation(operand) => operand.value(memory).wrapping_neg(),
            Binary("&&", sides) => sides.iter().all(|side| side.value(memory) != 0).into(),
            Binary("||", sides) => sides.iter().any(|side| side.value(memory) != 0).into(),
            Binary(sign, sides) => apply(sign, sides[0].value(memory), sides[1].value(memory)),
            Assignment(it, sign, value) => {
                memory[*it] = apply(sign, memory[*it], value.value(memory));
                memory[*it]
            }
            Call(arguments) => {
                let (first, second) = (arguments[0].value(memory), arguments[1].value(memory));
                memory[SHARED] = memory[SHARED].wrapping_add(first);
                first.wrapping_sub(second)
            }
        }
    }
}

fn apply(sign: &str, left: i32, right: i32) -> i32 {
    match sign {
        "+" => left.wrapping_add(right),
        "-" => left.wrapping_sub(right),
        "*" => left.wrapping_mul(right),
        "<" => (left < right).into(),
        _ => right,
    }
}

fn expression() -> impl Strategy<Value = Expression> {
    let variable = || 0..VARIABLES.len();
    let leaf = prop_oneof![
        (0..4).prop_map(Number),
        variable().prop_map(Variable),
        variable().prop_map(PreIncrement),
        variable().prop_map(PostDecrement),
    ];
    leaf.prop_recursive(5, 40, 2, move |inner| {
        let pair = [inner.clone(), inner.clone()].prop_map(Box::new);
        let one = inner.prop_map(Box::new);
        prop_oneof![
            1 => one.clone().prop_map(Negation),
            4 => (select(&["+", "-", "*", "<", "&&", "||"]), pair.clone())
                .prop_map(|(sign, sides)| Binary(sign, sides)),
            3 => (variable(), select(&["", "+", "-", "*"]), one)
                .prop_map(|(it, sign, value)| Assignment(it, sign, value)),
            1 => pair.prop_map(Call),
        ]
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn compiled_code_agrees_with_the_model(expression in expression()) {
        let program = format!(
            "global shared = 5
             mix(x, y) {{ shared += x return x - y }}
             main() {{ var a = 2, b = -3, it = {} return ((it * 31 + a) * 31 + b) * 31 + shared }}",
            expression.text(),
        );
        let mut memory = [2, -3, 5];
        let value = expression.value(&mut memory);
        let expected = memory.iter().fold(value, |sum, it| sum.wrapping_mul(31).wrapping_add(*it));
        prop_assert_eq!(result(&program), expected, "{}", program);
    }
}
