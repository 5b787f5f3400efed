//! Prints a program as a model for Spin, with the criteria as claims in linear temporal logic.
//!
//! A process that stays in its remainder for good ends, so weak fairness demands nothing of it.

use super::flat::{Code, END, Instruction, SCRATCH};
use super::{Operation, Place, Program, Statement, Term, Value};

pub fn print(program: &Program) -> String {
    let threads = program.threads;
    let every = |claim: &dyn Fn(usize) -> String| {
        let claims: Vec<_> = (0..threads).map(|it| format!("({})", claim(it))).collect();
        claims.join(" && ")
    };
    let trying = |it| format!("(phase[{it}] == ENTRY || phase[{it}] == EXIT)");
    let nobody_entering = every(&|it| format!("phase[{it}] != ENTRY"));
    let exits_end = every(&|it| format!("[] <> (phase[{it}] != EXIT)"));
    let waits_end = every(&|it| format!("[] <> !{}", trying(it)));
    let lone_waits_end = every(&|it| format!("[] <> !({} && busy == 1)", trying(it)));
    let entry = section("entry", &program.entry, threads);
    let exit = section("exit", &program.exit, threads);
    let locals: Vec<_> = (0..=SCRATCH).map(|index| format!("r{index} = 0")).collect();
    let (declare, clear) = (locals.join(", "), locals.join("; "));
    format!(
        "#define REMAINDER 0\n#define ENTRY 1\n#define CRITICAL 2\n#define EXIT 3
byte flag[{threads}], turn, lock, phase[{threads}], inside, busy;

active [{threads}] proctype thread() {{
  byte {declare}, old = 0;
  do
  :: break
  :: d_step {{ phase[_pid] = ENTRY; busy++ }};
{entry}     d_step {{ phase[_pid] = CRITICAL; inside++; {clear} }};
     d_step {{ phase[_pid] = EXIT; inside-- }};
{exit}     d_step {{ phase[_pid] = REMAINDER; busy--; {clear} }}
  od
}}

ltl exclusion {{ [] (inside <= 1) }}
ltl advance {{ ([] <> (inside > 0 || ({nobody_entering}))) && {exits_end} }}
ltl starvation {{ {waits_end} }}
ltl alone {{ {lone_waits_end} }}
"
    )
}

fn section(name: &str, body: &[Statement], threads: usize) -> String {
    let code = Code::new(body);
    let go = |position| match position {
        END => format!("goto {name}_done"),
        _ => format!("goto {name}_{position}"),
    };
    let value = |value: Value| value.text(threads, "_pid", "r");
    let place = |place| match place {
        Place::Flag(index) => format!("flag[{} % {threads}]", value(index)),
        Place::Turn => "turn".into(),
        Place::Lock => "lock".into(),
    };
    let mut text = format!("     {};\n", go(code.start));
    for (position, instruction) in code.instructions.iter().enumerate().rev() {
        let line = match *instruction {
            Instruction::Store(at, new, next) => {
                format!("{} = {}; {}", place(at), value(new), go(next))
            }
            Instruction::Set(local, Term::Pure(new), next) => {
                format!("r{local} = {}; {}", value(new), go(next))
            }
            Instruction::Set(local, Term::Access(at, operation), next) => format!(
                "atomic {{ old = {0}; {0} = {1}; r{local} = old; old = 0 }}; {2}",
                place(at),
                written(operation.map(value)),
                go(next)
            ),
            Instruction::Branch(relation, other, yes, no) => format!(
                "if :: r{SCRATCH} {} {} -> r{SCRATCH} = 0; {} :: else -> r{SCRATCH} = 0; {} fi",
                relation.symbol(),
                value(other),
                go(yes),
                go(no)
            ),
            Instruction::Jump(next) => go(next),
        };
        text += &format!("{name}_{position}: {line};\n");
    }
    text + &format!("{name}_done: skip;\n")
}

/// What the cell holds afterwards, given that it held `old`.
fn written(operation: Operation<String>) -> String {
    match operation {
        Operation::Load => "old".into(),
        Operation::Swap(new) => new,
        Operation::CompareExchange(expected, new) => format!("(old == {expected} -> {new} : old)"),
        Operation::Add(operand) => format!("old + {operand}"),
        Operation::Sub(operand) => format!("old - {operand}"),
        Operation::Or(operand) => format!("old | {operand}"),
        Operation::Xor(operand) => format!("old ^ {operand}"),
        Operation::Max(operand) => format!("(old > {operand} -> old : {operand})"),
    }
}
