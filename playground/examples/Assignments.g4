// ANTLR 4. The order of the alternatives is their precedence.
grammar Assignments;

program    : assignment+ EOF ;
assignment : NAME '=' expr ';' ;

expr : expr ('*' | '/') expr  # Product
     | expr ('+' | '-') expr  # Sum
     | '(' expr ')'           # Group
     | NAME                   # Variable
     | NUMBER                 # Number
     ;

NAME   : [a-z]+ ;
NUMBER : [0-9]+ ;
SPACE  : [ \t\r\n]+ -> skip ;
