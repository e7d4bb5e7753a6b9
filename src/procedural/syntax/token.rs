//! The tokens of all four languages. A [`Lexicon`](super::lexer::Lexicon) picks its own from them.

use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

macro_rules! kinds {
    ($($kind:ident $text:literal),* $(,)?) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            $($kind),*
        }

        impl Kind {
            /// How a keyword or sign is spelled, or what any other token is called.
            pub fn text(self) -> &'static str {
                match self {
                    $(Self::$kind => $text),*
                }
            }
        }
    };
}

kinds! {
    Name "a name", Integer "an integer", Decimal "a number", Character "a character",
    String "a string", End "the end of the file", Invalid "text that is no token",

    If "if", Then "then", Else "else", While "while", Return "return", True "true", False "false",
    Fun "fun", Function "function", Var "var", Global "global", Import "import", Struct "struct",
    Int "int", Real "real", Double "double", Num "num", Char "char", Bool "bool", Unit "unit",
    Void "void", For "for", Break "break",

    LeftParen "(", RightParen ")", LeftBrace "{", RightBrace "}", LeftBracket "[", RightBracket "]",
    Comma ",", Semicolon ";", Colon ":", Dot ".",

    Plus "+", Minus "-", Star "*", Slash "/", Percent "%", Increment "++", Decrement "--",
    Not "!", And "&&", Or "||",
    Equal "==", NotEqual "!=", Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=",
    Assign "=", ColonAssign ":=", PlusAssign "+=", MinusAssign "-=", StarAssign "*=",
    SlashAssign "/=", PercentAssign "%=",
}
