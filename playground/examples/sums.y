/* A yacc file has no lexer, so the input is the tokens' names. */

%token NUMBER
%left '+' '-'
%left '*'
%right NEGATION

%%

expr : expr '+' expr            { $$ = $1 + $3; }
     | expr '-' expr            { $$ = $1 - $3; }
     | expr '*' expr            { $$ = $1 * $3; }
     | '-' expr %prec NEGATION  { $$ = -$2; }
     | '(' expr ')'             { $$ = $2; }
     | NUMBER
     ;
