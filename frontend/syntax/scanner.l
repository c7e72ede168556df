/* The tokens of .dta, .xta, .q and the labels of UPPAAL XML. */
%top{
#include "frontend/syntax/parser.h"

#include "grammar.h"
}

%option reentrant noyywrap nodefault nounput noinput never-interactive 8bit warn
%option noyyalloc noyyrealloc noyyfree
%option prefix="dta_" extra-type="Parser *"

%{
#define YY_USER_ACTION                                                                             \
    if (yyextra->stopped)                                                                          \
        yyterminate();                                                                             \
    yyextra->scanned += (uint32_t)yyleng;

#define ADD(kind) token_add(yyextra, kind, OP_NONE, false, (uint32_t)yyleng)
#define ADD_WORD(kind) token_add(yyextra, kind, OP_NONE, true, (uint32_t)yyleng)
#define ADD_ASSIGNMENT(op) token_add(yyextra, TOKEN_COMPOUND_ASSIGN, op, false, (uint32_t)yyleng)
/* A word that .dta adds is a token of its own, which the grammar also takes as a name. */
#define ADD_SOFT(kind) ADD_WORD(yyextra->notation == NOTATION_DTA ? kind : TOKEN_IDENTIFIER)
/* The clauses after a formula may follow it in UPPAAL's files too. */
#define ADD_CLAUSE(kind) (yyextra->phrase == PHRASE_QUERY ? ADD_WORD(kind) : ADD_SOFT(kind))
#define ADD_SOFT_OR_XTA(kind) ADD_WORD(yyextra->notation != NOTATION_XML ? kind : TOKEN_IDENTIFIER)
#define ADD_XTA(kind) (yyextra->notation == NOTATION_XTA ? ADD(kind) : ADD_WORD(TOKEN_IDENTIFIER))
#define REPORT(message) scanner_report(yyextra, (uint32_t)yyleng, message)

static void add_comment(Parser *parser, int length) {
    TokenExtent extent = {parser->scanned - (uint32_t)length, parser->scanned};
    VEC_PUSH(&parser->scratch, parser->comments,
             (SourceComment){extent, (uint32_t)parser->tokens.count});
}
%}

NAME     [A-Za-z_][A-Za-z0-9_$#]*
DIGITS   [0-9]+
EXPONENT [eE][+-]?{DIGITS}
/* A Latin, Greek or Cyrillic letter in UTF-8. */
LETTER   \xc3[\x80-\x96\x98-\xb6\xb8-\xbf]|[\xc4-\xc9\xce-\xd3][\x80-\xbf]
CURLY    \xe2\x80[\x98\x99\x9c\x9d\x9e]

%%

[ \t\n\r\f\v]+ |
\\[ \t]*\n                          ;
"//".* |
"/*"([^*]|\*+[^*/])*\*+"/"          add_comment(yyextra, yyleng);
"/*"([^*]|\*+[^*/])*\**             {
                                        REPORT("this comment is never closed");
                                        yyextra->stopped |= !yyextra->syntax->tolerant;
                                    }

"and"       ADD(TOKEN_AND);
"bool"      ADD(TOKEN_BOOL);
"broadcast" ADD(TOKEN_BROADCAST);
"chan"      ADD(TOKEN_CHAN);
"clock"     ADD(TOKEN_CLOCK);
"const"     ADD(TOKEN_CONST);
"default"   ADD(TOKEN_DEFAULT);
"do"        ADD(TOKEN_DO);
"else"      ADD(TOKEN_ELSE);
"exists"    ADD(TOKEN_EXISTS);
"false"     ADD(TOKEN_FALSE);
"for"       ADD(TOKEN_FOR);
"forall"    ADD(TOKEN_FORALL);
"if"        ADD(TOKEN_IF);
"imply"     ADD(TOKEN_IMPLY);
"int"       ADD(TOKEN_INT);
"meta"      ADD(TOKEN_META);
"not"       ADD('!');
"or"        ADD(TOKEN_OR);
"return"    ADD(TOKEN_RETURN);
"scalar"    ADD(TOKEN_SCALAR);
"struct"    ADD(TOKEN_STRUCT);
"system"    ADD(TOKEN_SYSTEM);
"true"      ADD(TOKEN_TRUE);
"typedef"   ADD(TOKEN_TYPEDEF);
"urgent"    ADD(TOKEN_URGENT);
"void"      ADD(TOKEN_VOID);
"while"     ADD(TOKEN_WHILE);

"assign"      ADD_XTA(TOKEN_ASSIGN);
"branchpoint" ADD_XTA(TOKEN_BRANCHPOINT);
"commit"      ADD_XTA(TOKEN_COMMIT);
"guard"       ADD_XTA(TOKEN_GUARD);
"init"        ADD_XTA(TOKEN_INIT);
"probability" ADD_XTA(TOKEN_PROBABILITY);
"process"     ADD_XTA(TOKEN_PROCESS);
"state"       ADD_XTA(TOKEN_STATE);
"trans"       ADD_XTA(TOKEN_TRANS);
"select"      ADD_SOFT_OR_XTA(TOKEN_SELECT);
"sync"        ADD_SOFT_OR_XTA(TOKEN_SYNC);
"on"          ADD_WORD(TOKEN_ON);

"action"        ADD_SOFT(TOKEN_ACTION);
"add"           ADD_SOFT(TOKEN_ADD);
"after"         ADD_SOFT(TOKEN_AFTER);
"any"           ADD_SOFT(TOKEN_ANY);
"arc"           ADD_SOFT(TOKEN_ARC);
"as"            ADD_SOFT(TOKEN_AS);
"assume"        ADD_CLAUSE(TOKEN_ASSUME);
"at"            ADD_SOFT(TOKEN_AT);
"automaton"     ADD_SOFT(TOKEN_AUTOMATON);
"cancel"        ADD_SOFT(TOKEN_CANCEL);
"change"        ADD_SOFT(TOKEN_CHANGE);
"committed"     ADD_SOFT(TOKEN_COMMITTED);
"condition"     ADD_SOFT(TOKEN_CONDITION);
"configuration" ADD_SOFT(TOKEN_CONFIGURATION);
"cost"          ADD_SOFT(TOKEN_COST);
"deadline"      ADD_SOFT(TOKEN_DEADLINE);
"delayable"     ADD_SOFT(TOKEN_DELAYABLE);
"eager"         ADD_SOFT(TOKEN_EAGER);
"event"         ADD_SOFT(TOKEN_EVENT);
"expect"        ADD_CLAUSE(TOKEN_EXPECT);
"final"         ADD_SOFT(TOKEN_FINAL);
"first"         ADD_SOFT(TOKEN_FIRST);
"forbid"        ADD_SOFT(TOKEN_FORBID);
"from"          ADD_SOFT(TOKEN_FROM);
"initial"       ADD_SOFT(TOKEN_INITIAL);
"invariant"     ADD_SOFT(TOKEN_INVARIANT);
"keep"          ADD_SOFT(TOKEN_KEEP);
"lasts"         ADD_SOFT(TOKEN_LASTS);
"location"      ADD_SOFT(TOKEN_LOCATION);
"machine"       ADD_SOFT(TOKEN_MACHINE);
"mark"          ADD_SOFT(TOKEN_MARK);
"marked"        ADD_SOFT(TOKEN_MARKED);
"mode"          ADD_SOFT(TOKEN_MODE);
"modes"         ADD_SOFT(TOKEN_MODES);
"module"        ADD_SOFT(TOKEN_MODULE);
"needs"         ADD_SOFT(TOKEN_NEEDS);
"net"           ADD_SOFT(TOKEN_NET);
"operation"     ADD_SOFT(TOKEN_OPERATION);
"part"          ADD_SOFT(TOKEN_PART);
"place"         ADD_SOFT(TOKEN_PLACE);
"plant"         ADD_SOFT(TOKEN_PLANT);
"query"         ADD_SOFT(TOKEN_QUERY);
"rate"          ADD_SOFT(TOKEN_RATE);
"reaches"       ADD_SOFT(TOKEN_REACHES);
"remove"        ADD_SOFT(TOKEN_REMOVE);
"retime"        ADD_SOFT(TOKEN_RETIME);
"rule"          ADD_SOFT(TOKEN_RULE);
"scenario"      ADD_SOFT(TOKEN_SCENARIO);
"setup"         ADD_SOFT(TOKEN_SETUP);
"start"         ADD_SOFT(TOKEN_START);
"time"          ADD_SOFT(TOKEN_TIME);
"to"            ADD_SOFT(TOKEN_TO);
"tool"          ADD_SOFT(TOKEN_TOOL);
"tools"         ADD_SOFT(TOKEN_TOOLS);
"transfer"      ADD_SOFT(TOKEN_TRANSFER);
"transition"    ADD_SOFT(TOKEN_TRANSITION);
"uncontrollable" ADD_SOFT(TOKEN_UNCONTROLLABLE);
"when"          ADD_SOFT(TOKEN_WHEN);
"within"        ADD_CLAUSE(TOKEN_WITHIN);

{NAME} |
`{NAME}`                            ADD_WORD(TOKEN_IDENTIFIER);
`[^`\n]*`                           { REPORT("a name has only ASCII letters, digits and '_', even in backquotes"); ADD_WORD(TOKEN_IDENTIFIER); }
{NAME}?({LETTER})({LETTER}|[A-Za-z0-9_])* { REPORT("a name has only ASCII letters, digits and '_'"); ADD_WORD(TOKEN_IDENTIFIER); }
{DIGITS}                            ADD(TOKEN_INTEGER);
{DIGITS}("."{DIGITS})?{EXPONENT}?   ADD(TOKEN_REAL);
"."{DIGITS}                         { REPORT("a decimal needs a digit before its point, as in 0.5"); ADD(TOKEN_REAL); }
\"[^"\n]*\"                         ADD(TOKEN_STRING);
\"[^"\n]*                           { REPORT("this string is never closed"); ADD(TOKEN_INVALID); }
{CURLY}[A-Za-z0-9_./ -]*{CURLY}     { REPORT("these are typographic quotes; write '\"'"); ADD(TOKEN_INVALID); }

"->"   ADD(TOKEN_ARROW);
"-u->" ADD(TOKEN_ARROW);
"-->"  ADD(TOKEN_LEADS_TO);
"["[ \t]*"]" ADD(TOKEN_BOX);
"<>"   ADD(TOKEN_DIAMOND);
":="   ADD('=');
"+="   ADD_ASSIGNMENT(OP_ADD);
"-="   ADD_ASSIGNMENT(OP_SUB);
"*="   ADD_ASSIGNMENT(OP_MUL);
"/="   ADD_ASSIGNMENT(OP_DIV);
"%="   ADD_ASSIGNMENT(OP_MOD);
"|="   ADD_ASSIGNMENT(OP_BIT_OR);
"&="   ADD_ASSIGNMENT(OP_BIT_AND);
"^="   ADD_ASSIGNMENT(OP_BIT_XOR);
"<<="  ADD_ASSIGNMENT(OP_SHIFT_LEFT);
">>="  ADD_ASSIGNMENT(OP_SHIFT_RIGHT);
"<?"   ADD(TOKEN_MIN);
">?"   ADD(TOKEN_MAX);
"**"   ADD(TOKEN_POWER);
"<<"   ADD(TOKEN_SHIFT_LEFT);
">>"   ADD(TOKEN_SHIFT_RIGHT);
"||"   ADD(TOKEN_OR);
"&&"   ADD(TOKEN_AND);
"<="   ADD(TOKEN_LE);
">="   ADD(TOKEN_GE);
"=<"   ADD(TOKEN_LE);
"=>"   ADD(TOKEN_GE);
"=="   ADD(TOKEN_EQ);
"!="   ADD(TOKEN_NE);
"++"   ADD(TOKEN_INCREMENT);
"--"   ADD(TOKEN_DECREMENT);
[-+*/%|&^<>=!?:;,.'#(){}\[\]] ADD(yytext[0]);

[\xc0-\xff][\x80-\xbf]* |
.      scanner_report_stray(yyextra, (uint32_t)yyleng);

%%

void *yyalloc(yy_size_t size, yyscan_t scanner) {
    return checked_array(1, size);
}

void *yyrealloc(void *data, yy_size_t size, yyscan_t scanner) {
    return checked_resize(data, 1, size);
}

void yyfree(void *data, yyscan_t scanner) {
    free(data);
}

void scanner_run(Parser *parser) {
    yyscan_t scanner;
    yylex_init_extra(parser, &scanner);
    yy_scan_bytes(parser->fragment->text, (int)parser->fragment->length, scanner);
    yylex(scanner);
    yylex_destroy(scanner);
}
