/* The one grammar of .dta, .xta, .q and the labels of UPPAAL XML. Its first token says which
 * phrase is wanted. Actions only build the tree that ast.h describes. */
%require "3.6"
%define api.pure full
%define api.prefix {dta_grammar_}
%define api.token.prefix {TOKEN_}
%define api.location.type {TokenExtent}
%define parse.error custom
%define parse.lac full
%locations
%param {Parser *parser}
%expect 0

%code requires {
#include "frontend/syntax/parser.h"
}

%code {
#include "ir/limits.h"

/* One level of nesting takes at most this many entries. */
#define YYMAXDEPTH (LIMIT_NESTING * 10)

#define YYLLOC_DEFAULT(result, parts, count)                                                       \
    ((result).end = YYRHSLOC(parts, count).end,                                                    \
     (result).begin = (count) ? YYRHSLOC(parts, 1).begin : (result).end)

#define NODE(kind, at, ...)                                                                        \
    checked(parser, at, NODE_OF(parser->arena, NODE_##kind, extent_span(parser, at), __VA_ARGS__))
#define EMPTY(kind, at) node_leaf(parser->arena, NODE_##kind, extent_span(parser, at), NULL)
#define TEXT(kind, at)                                                                             \
    node_leaf(parser->arena, NODE_##kind, extent_span(parser, at), extent_text(parser, at))
#define APPEND(list, item) node_append(parser->arena, list, item)
#define ITEM(list, item, at) comments_append_item(parser, list, item, at)
#define AS(new_kind, at, list) renamed(parser, NODE_##new_kind, at, list)
#define UNARY(op, at, operand) with_op(OP_##op, NODE(UNARY, at, operand))
#define BINARY(op, at, left, right) with_op(OP_##op, NODE(BINARY, at, left, right))
/* Skips the rest of a list's faulty item. */
#define RECOVER(list, at)                                                                          \
    do {                                                                                           \
        if (!recovery_skip_item(parser, at))                                                       \
            YYABORT;                                                                               \
        (list)->flags |= FLAG_DAMAGED;                                                             \
        yyclearin;                                                                                 \
        yyerrok;                                                                                   \
    } while (0)

static AstNode *checked(Parser *parser, TokenExtent at, AstNode *node) {
    if (node->depth > LIMIT_NESTING)
        syntax_error_too_deep(parser, at);
    return node;
}

static AstNode *with_op(Op op, AstNode *node) {
    node->op = op;
    return node;
}

static AstNode *flagged(unsigned flags, AstNode *node) {
    node->flags |= flags;
    return node;
}

static AstNode *renamed(Parser *parser, NodeKind kind, TokenExtent at, AstNode *node) {
    node->kind = kind;
    node->span = extent_span(parser, at);
    return checked(parser, at, node);
}

static AstNode *joined(Parser *parser, AstNode *list, const AstNode *more) {
    FOR_EACH (AstNode *, item, *more)
        APPEND(list, item);
    return list;
}

static AstNode *with_text(Parser *parser, TokenExtent at, AstNode *node) {
    node->text = name_intern(parser->context, parser->fragment->text + at.begin, at.end - at.begin);
    return node;
}

static AstNode *signed_name(Parser *parser, TokenExtent at, char sign, const AstNode *name) {
    return node_leaf(parser->arena, NODE_NAME, extent_span(parser, at),
                     name_format(parser->context, "%c%s", sign, name->text));
}

/* UPPAAL's arrow `-u->` stands for the clause `uncontrollable`. */
static AstNode *with_arrow(Parser *parser, TokenExtent arrow, AstNode *clauses) {
    bool is_marked = arrow.end > arrow.begin && parser->fragment->text[arrow.begin + 1] == 'u';
    return is_marked ? APPEND(clauses, EMPTY(UNCONTROLLABLE, arrow)) : clauses;
}

/* The formula in `query { ... }`, which ends the token. */
static AstNode *unread_query(Parser *parser, TokenExtent at) {
    uint32_t begin = at.begin;
    while (parser->fragment->text[begin++] != '{') {
    }
    /* A brace that error recovery inserted has no text. */
    uint32_t end = at.end - (parser->fragment->text[at.end - 1] == '}');
    AstNode *node = EMPTY(UNREAD, at);
    node_notes(parser->arena, node)->fragment = fragment_slice(parser->fragment, begin, end);
    return node;
}

static int yylex(DTA_GRAMMAR_STYPE *value, TokenExtent *at, Parser *parser) {
    const Token *token = token_at(parser, parser->next++);
    if (token->kind == TOKEN_ANNOTATION || token->kind == TOKEN_BRACED_QUERY)
        parser->next = token->partner + 1;
    value->op = token->op;
    *at = token->extent;
    return parser->stopped ? TOKEN_END : token->kind;
}

/* With custom reports, bison calls this only when its stack is full. */
static void yyerror(const TokenExtent *at, Parser *parser, const char *message) {
    syntax_error_too_deep(parser, *at);
}
}

%union {
    AstNode *node;
    Op op;
    unsigned flags;
}

%token END 0 "the end"
%token START_FILE START_PARAMETERS START_EXPRESSIONS START_SELECT START_SYNC START_RATE
%token START_INITIALIZER START_QUERY
/* What version3.c finds. */
%token START_OLD_PARAMETERS OLD_CONST OLD_OPENING
/* No rule takes these. The scanner has reported the first. */
%token INVALID MISPLACED
%token IDENTIFIER "a name" INTEGER "an integer" REAL "a decimal" STRING "a string"
%token ARROW "'->'" LEADS_TO "'-->'" BOX "'[]'" DIAMOND "'<>'"
%token <op> COMPOUND_ASSIGN
%token MIN MAX POWER SHIFT_LEFT SHIFT_RIGHT OR AND IMPLY LE "'<='" GE EQ NE INCREMENT DECREMENT

/* UPPAAL's keywords. */
%token BOOL "'bool'" BROADCAST "'broadcast'" CHAN "'chan'" CLOCK "'clock'" CONST "'const'"
%token DEFAULT "'default'" DO "'do'" ELSE "'else'" EXISTS "'exists'" FALSE "'false'" FOR "'for'"
%token FORALL "'forall'" IF "'if'" INT "'int'" META "'meta'" RETURN "'return'" SCALAR "'scalar'"
%token STRUCT "'struct'" SYSTEM "'system'" TRUE "'true'" TYPEDEF "'typedef'" URGENT "'urgent'"
%token VOID "'void'" WHILE "'while'"
/* Keywords of .xta only. */
%token ASSIGN "'assign'" BRANCHPOINT "'branchpoint'" COMMIT "'commit'" GUARD "'guard'"
%token INIT "'init'" PROBABILITY "'probability'" PROCESS "'process'" STATE "'state'"
%token TRANS "'trans'"
/* Words that words.c finds by what is around them. */
%token AFTER_UPDATE ANNOTATION ASSERT BEFORE_UPDATE BRACED_QUERY EXPECTED_VALUE HYBRID IMPORT PR
%token CONTROL CONTROL_TIME STRATEGY UNDER WEAK_UNTIL
%token MITL_INFIX MITL_PREFIX MITL_QUERY
%token PRAGMA PRIORITY SIMULATE SUBJECT SUM TEMPORAL UNTIL "'U'" XOR
/* Words that are also names. They come last, from ACTION on. */
%token ACTION "'action'" ADD "'add'" AFTER "'after'" ANY "'any'" ARC "'arc'" AS "'as'" AT "'at'"
%token AUTOMATON "'automaton'" CHANGE "'change'" COMMITTED "'committed'" CONDITION "'condition'"
%token CONFIGURATION "'configuration'" COST "'cost'" DEADLINE "'deadline'" DELAYABLE "'delayable'"
%token EAGER "'eager'" EVENT "'event'" EXPECT "'expect'" FINAL "'final'" FORBID "'forbid'"
%token FROM "'from'" INITIAL "'initial'" INVARIANT "'invariant'" KEEP "'keep'" LASTS "'lasts'"
%token LOCATION "'location'" MACHINE "'machine'" MARK "'mark'" MARKED "'marked'" MODE "'mode'"
%token MODES "'modes'" MODULE "'module'" NEEDS "'needs'" NET "'net'" ON "'on'"
%token OPERATION "'operation'" PART "'part'" PLACE "'place'" PLANT "'plant'" QUERY "'query'"
%token RATE "'rate'" REACHES "'reaches'" REMOVE "'remove'" RETIME "'retime'" RULE "'rule'"
%token FORBIDDEN "'forbid scenario'" /* a `forbid` that cannot be the name of a type */
%token SCENARIO "'scenario'" SELECT "'select'" SETUP "'setup'" START "'start'" SYNC "'sync'"
%token TIME "'time'" TO "'to'" TOOL "'tool'" TOOLS "'tools'" TRANSFER "'transfer'"
%token CANCEL "'cancel'" FIRST "'first'" TRANSITION "'transition'"
%token ASSUME "'assume'" WITHIN "'within'"
%token UNCONTROLLABLE "'uncontrollable'" WHEN "'when'"

%precedence THEN
%precedence ELSE
%precedence PREFIX
%right '=' COMPOUND_ASSIGN
%right '?'
%left OR XOR IMPLY
%left AND
%left '|'
%left '^'
%left '&'
%left EQ NE
%left '<' LE GE '>'
%left MIN MAX
%left SHIFT_LEFT SHIFT_RIGHT
%left '+' '-'
%left '*' '/' '%'
%left POWER
%precedence '!'
%precedence INCREMENT DECREMENT '(' '[' '.' '\''

%type <flags> qualifiers location_flags location_flag mode_flags mode_flag
%type <op> quantifier expected_relation
%type <node> name names expression number truth expressions optional_expressions
%type <node> optional_expression binding bindings interval optional_interval path_expression path
%type <node> run_bound run_limit simulation property formula heading heading_word expectation query
%type <node> lone_query type plain_type range_type fields declarations declaration
%type <node> local_declaration variables typedef declarators initialized declarator sizes size
%type <node> initializer elements element optional_parameters parameter_list parameters parameter
%type <node> processes ranks rank block statements statement automaton members member
%type <node> location_clauses rate edge target branches branch clauses clause sync channel actions
%type <node> sources rule_clauses subjection response_time assumption
%type <node> action rule_variables rule_items rule_item rule_edge process process_members
%type <node> process_member states state state_clauses transitions transition labels label modes
%type <node> last_mode
%type <node> mode_members mode_member events event optional_guard net net_members net_member places
%type <node> place inputs input_list input outputs connection net_items net_item net_part plant
%type <node> plant_members plant_member tools tool optional_cost prices price machine_members
%type <node> machine_member directions direction operations operation demands demand old_const
%type <node> old_constants old_constant old_parameters old_parameter

%%

phrase
    : START_FILE declarations       { parser->result = $2; }
    | START_PARAMETERS parameters   { parser->result = $2; }
    | START_OLD_PARAMETERS old_parameters
                                    { parser->result = $2; }
    | START_EXPRESSIONS expressions { parser->result = $2; }
    | START_SELECT bindings         { parser->result = $2; }
    | START_SYNC sync               { parser->result = NODE(LIST, @2, $2); }
    | START_RATE rate               { parser->result = NODE(LIST, @2, $2); }
    | START_INITIALIZER initializer { parser->result = NODE(LIST, @2, $2); }
    | START_QUERY lone_query        { parser->result = NODE(LIST, @2, $2); }
    ;

/* Names */

name
    : type_word        { $$ = TEXT(NAME, @1); }
    | declaration_word { $$ = TEXT(NAME, @1); }
    ;

declaration_word
    : ACTION | AUTOMATON | COMMITTED | FINAL | INITIAL | LOCATION | MODE | MODES | NET | PLANT
    | QUERY | RULE | SCENARIO
    ;

type_word
    : IDENTIFIER
    | ADD | AFTER | ANY | ARC | AS | AT | CHANGE | CONDITION | CONFIGURATION | COST | DEADLINE
    | DELAYABLE | EAGER | EVENT | EXPECT | FORBID | FROM | INVARIANT | KEEP | LASTS | MACHINE
    | MARK | MARKED | MODULE | NEEDS | ON | OPERATION | PART | PLACE | RATE | REACHES | REMOVE
    | RETIME | SELECT | SETUP | START | SYNC | TIME | TO | TOOL | TOOLS | TRANSFER | TRANSITION
    | ASSUME | WITHIN | CANCEL | FIRST | UNCONTROLLABLE | WHEN
    ;

names
    : name           { $$ = NODE(LIST, @$, $1); }
    | names ',' name { $$ = APPEND($1, $3); }
    ;

/* Expressions */

expression
    : name
    | number
    | STRING                                     { $$ = TEXT(STRING, @1); }
    | truth
    | '(' expression ')'                         { $$ = flagged(FLAG_PARENTHESIZED, $2); }
    | expression '[' expression ']'              { $$ = NODE(INDEX, @$, $1, $3); }
    | expression '.' name                        { $$ = NODE(DOT, @$, $1, $3); }
    | expression '(' optional_expressions ')'    { $$ = NODE(CALL, @$, $1, $3); }
    | expression '\''                            { $$ = NODE(PRIME, @$, $1); }
    | expression INCREMENT                       { $$ = UNARY(POST_INCREMENT, @$, $1); }
    | expression DECREMENT                       { $$ = UNARY(POST_DECREMENT, @$, $1); }
    | INCREMENT expression %prec '!'             { $$ = UNARY(PRE_INCREMENT, @$, $2); }
    | DECREMENT expression %prec '!'             { $$ = UNARY(PRE_DECREMENT, @$, $2); }
    | '!' expression                             { $$ = UNARY(NOT, @$, $2); }
    | '-' expression %prec '!'                   { $$ = UNARY(NEGATE, @$, $2); }
    | '+' expression %prec '!'                   { $$ = UNARY(ADD, @$, $2); }
    | expression POWER expression                { $$ = BINARY(POWER, @$, $1, $3); }
    | expression '*' expression                  { $$ = BINARY(MUL, @$, $1, $3); }
    | expression '/' expression                  { $$ = BINARY(DIV, @$, $1, $3); }
    | expression '%' expression                  { $$ = BINARY(MOD, @$, $1, $3); }
    | expression '+' expression                  { $$ = BINARY(ADD, @$, $1, $3); }
    | expression '-' expression                  { $$ = BINARY(SUB, @$, $1, $3); }
    | expression SHIFT_LEFT expression           { $$ = BINARY(SHIFT_LEFT, @$, $1, $3); }
    | expression SHIFT_RIGHT expression          { $$ = BINARY(SHIFT_RIGHT, @$, $1, $3); }
    | expression MIN expression                  { $$ = BINARY(MIN, @$, $1, $3); }
    | expression MAX expression                  { $$ = BINARY(MAX, @$, $1, $3); }
    | expression '<' expression                  { $$ = BINARY(LT, @$, $1, $3); }
    | expression LE expression                   { $$ = BINARY(LE, @$, $1, $3); }
    | expression GE expression                   { $$ = BINARY(GE, @$, $1, $3); }
    | expression '>' expression                  { $$ = BINARY(GT, @$, $1, $3); }
    | expression EQ expression                   { $$ = BINARY(EQ, @$, $1, $3); }
    | expression NE expression                   { $$ = BINARY(NE, @$, $1, $3); }
    | expression '&' expression                  { $$ = BINARY(BIT_AND, @$, $1, $3); }
    | expression '^' expression                  { $$ = BINARY(BIT_XOR, @$, $1, $3); }
    | expression '|' expression                  { $$ = BINARY(BIT_OR, @$, $1, $3); }
    | expression AND expression                  { $$ = BINARY(AND, @$, $1, $3); }
    | expression OR expression                   { $$ = BINARY(OR, @$, $1, $3); }
    | expression XOR expression                  { $$ = BINARY(XOR, @$, $1, $3); }
    | expression IMPLY expression                { $$ = BINARY(IMPLY, @$, $1, $3); }
    | expression '?' expression ':' expression %prec '='
                                                 { $$ = NODE(CONDITIONAL, @$, $1, $3, $5); }
    | expression '=' expression                  { $$ = with_op(OP_ASSIGN, NODE(ASSIGN, @$, $1, $3)); }
    | expression COMPOUND_ASSIGN expression      { $$ = with_op($2, NODE(ASSIGN, @$, $1, $3)); }
    | quantifier '(' binding ')' expression %prec PREFIX
                                                 { $$ = with_op($1, NODE(QUANTIFIER, @$, $3, $5)); }
    | path_expression
    ;

number
    : INTEGER { $$ = TEXT(INTEGER, @1); }
    | REAL    { $$ = TEXT(REAL, @1); }
    ;

truth
    : TRUE  { $$ = EMPTY(TRUE, @1); }
    | FALSE { $$ = EMPTY(FALSE, @1); }
    ;

quantifier
    : FORALL { $$ = OP_FORALL; }
    | EXISTS { $$ = OP_EXISTS; }
    | SUM    { $$ = OP_SUM; }
    ;

expressions
    : expression                 { $$ = NODE(LIST, @$, $1); }
    | expressions ',' expression { $$ = APPEND($1, $3); }
    ;

optional_expressions
    : %empty { $$ = EMPTY(LIST, @$); }
    | expressions
    ;

optional_expression
    : %empty { $$ = NULL; }
    | expression
    ;

binding
    : name ':' type { $$ = NODE(BINDING, @$, $1, $3); }
    ;

bindings
    : binding              { $$ = NODE(LIST, @$, $1); }
    | bindings ',' binding { $$ = APPEND($1, $3); }
    ;

interval
    : '[' expression ',' expression ']' { $$ = NODE(INTERVAL, @$, $2, $4); }
    ;

optional_interval
    : %empty { $$ = NULL; }
    | interval
    ;

/* Queries. Path operators parse as expressions, so that a misplaced one gets a clear message. */

path_expression
    : name BOX expression %prec PREFIX     { $$ = NODE(BOX, @$, $1, $3); }
    | name DIAMOND expression %prec PREFIX { $$ = NODE(DIAMOND, @$, $1, $3); }
    | TEMPORAL optional_interval expression %prec PREFIX
                                           { $$ = NODE(TEMPORAL, @$, TEXT(NAME, @1), $2, $3); }
    | expression '(' expression UNTIL optional_interval expression ')'
                                           { $$ = NODE(UNTIL, @$, $1, $5, $3, $6); }
    | expression '[' expression UNTIL expression ']'
                                           { $$ = NODE(UNTIL, @$, $1, NULL, $3, $5); }
    | expression '[' expression WEAK_UNTIL expression ']'
                                           { $$ = flagged(FLAG_WEAK, NODE(UNTIL, @$, $1, NULL, $3, $5)); }
    | MITL_PREFIX optional_interval expression %prec PREFIX
                                           { $$ = NODE(MITL, @$, TEXT(NAME, @1), $2, $3); }
    | '(' expression MITL_INFIX interval expression ')'
                                           { $$ = NODE(MITL, @$, TEXT(NAME, @3), $4, $2, $5); }
    | PR run_bound '(' path ')'            { $$ = NODE(PROBABILITY, @$, $2, $4); }
    ;

path
    : BOX expression              { $$ = NODE(BOX, @$, NULL, $2); }
    | DIAMOND expression          { $$ = NODE(DIAMOND, @$, NULL, $2); }
    | expression UNTIL expression { $$ = NODE(UNTIL, @$, NULL, NULL, $1, $3); }
    ;

run_bound
    : '[' run_limit ']'                { $$ = $2; }
    | '[' run_limit ';' expression ']' { $$ = $2; $$->items[1] = $4; }
    ;

run_limit
    : LE expression     { $$ = NODE(RUN_BOUND, @$, $2, NULL); }
    | '#' LE expression { $$ = flagged(FLAG_STEPS, NODE(RUN_BOUND, @$, $3, NULL)); }
    | expression        { $$ = flagged(FLAG_CLOCK, NODE(RUN_BOUND, @$, $1, NULL)); }
    ;

simulation
    : SIMULATE run_bound '{' expressions '}' { $$ = NODE(SIMULATE, @$, $2, $4, NULL, NULL); }
    | SIMULATE number run_bound '{' expressions '}' /* UPPAAL 4.1 */
        { $3->items[1] = $2; $$ = NODE(SIMULATE, @$, $3, $5, NULL, NULL); }
    ;

property
    : expression
    | MITL_QUERY expression                      { $$ = NODE(PROBABILITY, @$, NULL, $2); }
    | expression LEADS_TO expression             { $$ = NODE(LEADS_TO, @$, $1, $3); }
    | name ':' expressions                       { $$ = NODE(EXTREME, @$, $1, NULL, $3); }
    | name '{' expression '}' ':' expressions    { $$ = NODE(EXTREME, @$, $1, $3, $6); }
    | EXPECTED_VALUE run_bound '(' name ':' expression ')'
                                                 { $$ = NODE(EXPECTED, @$, $2, $4, $6); }
    | CONTROL ':' expression                     { $$ = NODE(CONTROL, @$, $3, NULL); }
    | CONTROL_TIME '*' ':' expression            { $$ = NODE(CONTROL, @$, $4, EMPTY(LIST, @2)); }
    | CONTROL_TIME '*' '(' expressions ')' ':' expression
                                                 { $$ = NODE(CONTROL, @$, $7, $4); }
    | simulation
    | simulation ':' expression                  { $$ = $1; $$->items[3] = $3; }
    | simulation ':' expression ':' expression   { $$ = $1; $$->items[2] = $3; $$->items[3] = $5; }
    ;

formula
    : property response_time assumption subjection
        { $$ = with_text(parser, @$, NODE(FORMULA, @$, $1, NULL, $4, $2, $3)); }
    | STRATEGY name '=' property subjection
        { $$ = with_text(parser, @$, NODE(FORMULA, @$, $4, $2, $5, NULL, NULL)); }
    ;

response_time
    : %empty            { $$ = NULL; }
    | WITHIN expression { $$ = $2; }
    ;

assumption
    : %empty      { $$ = NULL; }
    | ASSUME name { $$ = $2; }
    ;

subjection
    : %empty     { $$ = NULL; }
    | UNDER name { $$ = $2; }
    ;

/* `[NAME] [on SUBJECT]`, as plain words: any of them may be `on`. */
heading
    : heading_word         { $$ = NODE(LIST, @$, $1); }
    | heading heading_word { $$ = APPEND($1, $2); }
    ;

heading_word
    : name
    | name '.' name                     { $$ = NODE(DOT, @$, $1, $3); }
    | name '(' optional_expressions ')' { $$ = NODE(CALL, @$, $1, $3); }
    ;

expectation
    : %empty                              { $$ = NULL; }
    | EXPECT expression                   { $$ = $2; }
    | EXPECT expected_relation expression { $$ = NODE(EXPECTED_BOUND, @$, $3); $$->op = $2; }
    ;

expected_relation
    : '<' { $$ = OP_LT; }
    | LE  { $$ = OP_LE; }
    | EQ  { $$ = OP_EQ; }
    | GE  { $$ = OP_GE; }
    | '>' { $$ = OP_GT; }
    ;

query
    : QUERY ':' formula expectation ';'         { $$ = NODE(QUERY, @$, EMPTY(LIST, @1), $3, $4); }
    | QUERY heading ':' formula expectation ';' { $$ = NODE(QUERY, @$, $2, $4, $5); }
    | BRACED_QUERY                              { $$ = unread_query(parser, @1); }
    ;

lone_query
    : formula expectation optional_semicolon { $$ = NODE(QUERY, @$, EMPTY(LIST, @1), $1, $2); }
    | SUBJECT heading ':' formula expectation optional_semicolon
        { $$ = NODE(QUERY, @$, joined(parser, NODE(LIST, @1, TEXT(NAME, @1)), $2), $4, $5); }
    ;

optional_semicolon
    : %empty
    | ';'
    ;

/* Types */

type
    : plain_type
    | qualifiers plain_type { $$ = flagged($1, $2); }
    | URGENT plain_type     { $$ = flagged(FLAG_URGENT, $2); }
    ;

qualifiers
    : CONST            { $$ = FLAG_CONST; }
    | META             { $$ = FLAG_META; }
    | BROADCAST        { $$ = FLAG_BROADCAST; }
    | URGENT BROADCAST { $$ = FLAG_URGENT | FLAG_BROADCAST; }
    | BROADCAST URGENT { $$ = FLAG_URGENT | FLAG_BROADCAST; }
    | HYBRID           { $$ = FLAG_HYBRID; }
    ;

plain_type
    : type_word             { $$ = TEXT(NAME, @1); }
    | range_type
    | VOID                  { $$ = EMPTY(TYPE_VOID, @1); }
    | CLOCK                 { $$ = EMPTY(TYPE_CLOCK, @1); }
    | CHAN                  { $$ = EMPTY(TYPE_CHANNEL, @1); }
    | STRUCT '{' fields '}' { $$ = AS(TYPE_STRUCT, @$, $3); }
    ;

range_type
    : BOOL                      { $$ = EMPTY(TYPE_BOOL, @1); }
    | INT                       { $$ = NODE(TYPE_INT, @1, NULL, NULL); }
    | INT interval              { $$ = AS(TYPE_INT, @$, $2); }
    | SCALAR '[' expression ']' { $$ = NODE(TYPE_SCALAR, @$, $3); }
    ;

fields
    : variables        { $$ = NODE(LIST, @$, $1); }
    | fields variables { $$ = APPEND($1, $2); }
    ;

/* Declarations */

/* The list is the result from the start, so that a tolerant parse keeps it if it cannot finish. */
declarations
    : %empty                   { $$ = parser->result = EMPTY(LIST, @$); }
    | declarations declaration { $$ = ITEM($1, $2, @2); }
    | declarations ';'
    | declarations error       { RECOVER($1, @2); }
    ;

declaration
    : local_declaration
    | automaton
    | process
    | modes
    | net
    | plant
    | query
    | name optional_parameters '=' name '(' optional_expressions ')' ';'
                                                 { $$ = NODE(INSTANCE, @$, $1, $2, $4, $6); }
    | SYSTEM processes ';'                       { $$ = AS(SYSTEM, @$, $2); }
    | CHAN PRIORITY ranks ';'                    { $$ = AS(PRIORITIES, @$, $3); }
    | BEFORE_UPDATE '{' optional_expressions '}' { $$ = AS(BEFORE_UPDATE, @$, $3); }
    | AFTER_UPDATE '{' optional_expressions '}'  { $$ = AS(AFTER_UPDATE, @$, $3); }
    | ANNOTATION                                 { $$ = with_text(parser, @1, EMPTY(ANNOTATION, @1)); }
    | PRAGMA name ';'                            { $$ = EMPTY(PRAGMA, @$); }
    | IMPORT STRING ';'                          { $$ = NODE(IMPORT, @$, TEXT(STRING, @2)); }
    | IMPORT name '.' name ';'                   { $$ = NODE(IMPORT, @$, $2, $4); }
    ;

local_declaration
    : variables
    | typedef
    | type name parameter_list block { $$ = NODE(FUNCTION, @$, $2, $3, $4, $1); }
    | old_const old_constants ';'    { $$ = NODE(VARIABLES, @$, $1, $2); }
    ;

variables
    : type declarators ';' { $$ = NODE(VARIABLES, @$, $1, $2); }
    ;

typedef
    : TYPEDEF type declarators ';' { $$ = NODE(TYPEDEF, @$, $2, $3); }
    ;

declarators
    : initialized                 { $$ = NODE(LIST, @$, $1); }
    | declarators ',' initialized { $$ = APPEND($1, $3); }
    ;

initialized
    : declarator
    | declarator '=' initializer { $$ = NODE(DECLARATOR, @$, $1->items[0], $1->items[1], $3); }
    ;

declarator
    : name       { $$ = NODE(DECLARATOR, @$, $1, NULL, NULL); }
    | name sizes { $$ = NODE(DECLARATOR, @$, $1, $2, NULL); }
    ;

sizes
    : size       { $$ = NODE(LIST, @$, $1); }
    | sizes size { $$ = APPEND($1, $2); }
    ;

size
    : '[' expression ']' { $$ = $2; }
    | '[' range_type ']' { $$ = $2; }
    ;

initializer
    : expression
    | '{' elements '}'     { $$ = AS(BRACES, @$, $2); }
    | '{' elements ',' '}' { $$ = AS(BRACES, @$, $2); }
    ;

elements
    : element              { $$ = NODE(LIST, @$, $1); }
    | elements ',' element { $$ = APPEND($1, $3); }
    ;

element
    : initializer
    | name ':' initializer { $$ = NODE(BINDING, @$, $1, $3); }
    ;

optional_parameters
    : %empty { $$ = EMPTY(LIST, @$); }
    | parameter_list
    ;

parameter_list
    : '(' ')'            { $$ = EMPTY(LIST, @$); }
    | '(' parameters ')' { $$ = $2; }
    ;

parameters
    : parameter                { $$ = NODE(LIST, @$, $1); }
    | parameters ',' parameter { $$ = APPEND($1, $3); }
    ;

parameter
    : type declarator     { $$ = NODE(PARAMETER, @$, $1, $2); }
    | type '&' declarator { $$ = flagged(FLAG_REFERENCE, NODE(PARAMETER, @$, $1, $3)); }
    ;

processes
    : name               { $$ = NODE(LIST, @$, $1); }
    | processes ',' name { $$ = APPEND($1, $3); }
    | processes '<' name { $$ = APPEND($1, flagged(FLAG_HIGHER, $3)); }
    ;

ranks
    : rank           { $$ = NODE(LIST, @$, $1); }
    | ranks ',' rank { $$ = APPEND($1, $3); }
    | ranks '<' rank { $$ = APPEND($1, flagged(FLAG_HIGHER, $3)); }
    ;

rank
    : channel
    | DEFAULT { $$ = EMPTY(DEFAULT, @1); }
    ;

/* Statements */

block
    : '{' statements '}' { comments_append_rest(parser, $2, @$); $$ = AS(BLOCK, @$, $2); }
    ;

statements
    : %empty               { $$ = EMPTY(LIST, @$); }
    | statements statement { $$ = ITEM($1, $2, @2); }
    | statements variables { $$ = ITEM($1, $2, @2); }
    | statements typedef   { $$ = ITEM($1, $2, @2); }
    | statements error     { RECOVER($1, @2); }
    ;

statement
    : block
    | ';'                                            { $$ = EMPTY(BLOCK, @1); }
    | expression ';'                                 { $$ = NODE(EVALUATE, @$, $1); }
    | IF '(' expression ')' statement %prec THEN     { $$ = NODE(IF, @$, $3, $5, NULL); }
    | IF '(' expression ')' statement ELSE statement { $$ = NODE(IF, @$, $3, $5, $7); }
    | WHILE '(' expression ')' statement             { $$ = NODE(WHILE, @$, $3, $5); }
    | DO statement WHILE '(' expression ')' ';'      { $$ = NODE(DO, @$, $5, $2); }
    | FOR '(' optional_expressions ';' optional_expression ';' optional_expressions ')' statement
                                                     { $$ = NODE(FOR, @$, $3, $5, $7, $9); }
    | FOR '(' binding ')' statement                  { $$ = NODE(FOR_RANGE, @$, $3, $5); }
    | RETURN optional_expression ';'                 { $$ = NODE(RETURN, @$, $2); }
    | ASSERT expression ';'                          { $$ = NODE(ASSERT, @$, $2); }
    ;

/* Automata */

automaton
    : AUTOMATON name optional_parameters '{' members '}' { $$ = NODE(AUTOMATON, @$, $2, $3, $5); }
    ;

members
    : %empty         { $$ = EMPTY(LIST, @$); }
    | members member { $$ = ITEM($1, $2, @2); }
    | members ';'
    | members error  { RECOVER($1, @2); }
    ;

member
    : local_declaration
    | edge
    | LOCATION names location_clauses ';'   { $$ = NODE(LOCATIONS, @$, $2, $3); }
    | location_flags LOCATION names location_clauses ';'
                                            { $$ = flagged($1, NODE(LOCATIONS, @$, $3, $4)); }
    | ACTION actions ';'                    { $$ = AS(ACTIONS, @$, $2); }
    | RULE name rule_variables AT sources rule_clauses '{' rule_items '}'
                                            { $$ = NODE(RULE, @$, $2, $3, $5, $6, $8); }
    ;

location_flags
    : location_flag
    | location_flags location_flag { $$ = $1 | $2; }
    ;

location_flag
    : INITIAL   { $$ = FLAG_INITIAL; }
    | URGENT    { $$ = FLAG_URGENT; }
    | COMMITTED { $$ = FLAG_COMMITTED; }
    ;

location_clauses
    : %empty                                { $$ = EMPTY(LIST, @$); }
    | location_clauses INVARIANT expression { $$ = APPEND($1, NODE(INVARIANT, @2, $3)); }
    | location_clauses RATE rate            { $$ = APPEND($1, $3); }
    ;

rate
    : expression                { $$ = NODE(RATE, @$, $1, NULL); }
    | expression ':' expression { $$ = NODE(RATE, @$, $1, $3); }
    ;

edge
    : sources ARROW target clauses ';'          { $$ = NODE(EDGE, @$, NULL, $1, $3, with_arrow(parser, @2, $4)); }
    | name ':' sources ARROW target clauses ';' { $$ = NODE(EDGE, @$, $1, $3, $5, with_arrow(parser, @4, $6)); }
    ;

sources
    : names { $$ = $1->count == 1 ? $1->items[0] : AS(LIST, @$, $1); }
    | '*'   { $$ = EMPTY(LIST, @$); }
    ;

target
    : name
    | '{' branches '}' { $$ = $2; }
    ;

branches
    : branch          { $$ = EMPTY(LIST, @$); ITEM($$, $1, @1); }
    | branches branch { $$ = ITEM($1, $2, @2); }
    ;

branch
    : expression ':' name clauses ';' { $$ = NODE(BRANCH, @$, $1, $3, $4); }
    ;

clauses
    : %empty         { $$ = EMPTY(LIST, @$); }
    | clauses clause { $$ = APPEND($1, $2); }
    ;

clause
    : SELECT bindings     { $$ = AS(SELECT, @$, $2); }
    | ON name             { $$ = NODE(ON, @$, $2); }
    | WHEN expression     { $$ = NODE(GUARD, @$, $2); }
    | SYNC sync           { $$ = $2; }
    | DO expressions      { $$ = AS(UPDATE, @$, $2); }
    | START name          { $$ = NODE(START, @$, $2, NULL); }
    | START name AS name  { $$ = NODE(START, @$, $2, $4); }
    | AFTER names         { $$ = AS(AFTER, @$, $2); }
    | CANCEL names        { $$ = AS(CANCEL, @$, $2); }
    | DEADLINE expression { $$ = NODE(DEADLINE, @$, $2); }
    | UNCONTROLLABLE      { $$ = EMPTY(UNCONTROLLABLE, @1); }
    | EAGER               { $$ = flagged(FLAG_EAGER, EMPTY(DEADLINE, @1)); }
    | DELAYABLE           { $$ = flagged(FLAG_DELAYABLE, EMPTY(DEADLINE, @1)); }
    ;

sync
    : channel '!' { $$ = flagged(FLAG_SEND, NODE(SYNC, @$, $1)); }
    | channel '?' { $$ = NODE(SYNC, @$, $1); }
    ;

channel
    : name
    | channel '[' expression ']' { $$ = NODE(INDEX, @$, $1, $3); }
    | channel '.' name           { $$ = NODE(DOT, @$, $1, $3); }
    | '(' expression ')'         { $$ = $2; }
    ;

actions
    : action             { $$ = NODE(LIST, @$, $1); }
    | actions ',' action { $$ = APPEND($1, $3); }
    ;

action
    : name LASTS expression { $$ = NODE(BINDING, @$, $1, $3); }
    | name LASTS interval   { $$ = NODE(BINDING, @$, $1, $3); }
    ;

rule_clauses
    : %empty              { $$ = EMPTY(LIST, @$); }
    | rule_clauses clause { $$ = APPEND($1, $2); }
    | rule_clauses FIRST  { $$ = APPEND($1, EMPTY(FIRST, @2)); }
    ;

rule_variables
    : %empty        { $$ = EMPTY(LIST, @$); }
    | '(' names ')' { $$ = $2; }
    ;

rule_items
    : %empty               { $$ = EMPTY(LIST, @$); }
    | rule_items rule_item { $$ = ITEM($1, $2, @2); }
    | rule_items error     { RECOVER($1, @2); }
    ;

rule_item
    : REMOVE rule_edge { $$ = NODE(REMOVE, @$, $2); }
    | KEEP rule_edge   { $$ = NODE(KEEP, @$, $2); }
    | FORBID rule_edge { $$ = NODE(FORBID, @$, $2); }
    | ADD rule_edge    { $$ = NODE(ADD, @$, $2); }
    ;

rule_edge
    : names ';'
    | edge
    ;

/* The automata of .xta */

process
    : PROCESS name optional_parameters '{' process_members '}'
        { $$ = NODE(AUTOMATON, @$, $2, $3, $5); }
    | PROCESS name OLD_OPENING old_parameters ')' '{' process_members '}'
        { $$ = NODE(AUTOMATON, @$, $2, $4, $7); }
    ;

process_members
    : %empty                         { $$ = EMPTY(LIST, @$); }
    | process_members process_member { $$ = ITEM($1, $2, @2); }
    | process_members STATE states ';'      { $$ = joined(parser, $1, $3); }
    | process_members TRANS transitions ';' { $$ = joined(parser, $1, $3); }
    | process_members error          { RECOVER($1, @2); }
    ;

process_member
    : local_declaration
    | BRANCHPOINT names ';' { $$ = AS(BRANCHPOINTS, @$, $2); }
    | COMMIT names ';'      { $$ = flagged(FLAG_COMMITTED, AS(MARK, @$, $2)); }
    | URGENT names ';'      { $$ = flagged(FLAG_URGENT, AS(MARK, @$, $2)); }
    | INIT name ';'         { $$ = flagged(FLAG_INITIAL, NODE(MARK, @$, $2)); }
    ;

states
    : state            { $$ = EMPTY(LIST, @$); ITEM($$, $1, @1); }
    | states ',' state { $$ = ITEM($1, $3, @3); }
    ;

state
    : name state_clauses { $$ = NODE(LOCATIONS, @$, NODE(LIST, @1, $1), $2); }
    ;

state_clauses
    : %empty                       { $$ = EMPTY(LIST, @$); }
    | '{' expressions '}'          { $$ = NODE(LIST, @$, AS(INVARIANT, @2, $2)); }
    | '{' ';' rate '}'             { $$ = NODE(LIST, @$, $3); }
    | '{' expressions ';' rate '}' { $$ = NODE(LIST, @$, AS(INVARIANT, @2, $2), $4); }
    ;

transitions
    : transition                 { $$ = EMPTY(LIST, @$); ITEM($$, $1, @1); }
    | transitions ',' transition { $$ = ITEM($1, $3, @3); }
    | transitions ',' ARROW name '{' labels '}'
        {
            TokenExtent whole = {@3.begin, @7.end};
            AstNode *edge = NODE(EDGE, whole, NULL, $1->items[$1->count - 1]->items[1], $4,
                                 with_arrow(parser, @3, $6));
            $$ = ITEM($1, edge, whole);
        }
    ;

transition
    : name ARROW name '{' labels '}' { $$ = NODE(EDGE, @$, NULL, $1, $3, with_arrow(parser, @2, $5)); }
    ;

labels
    : %empty           { $$ = EMPTY(LIST, @$); }
    | labels label ';' { $$ = APPEND($1, $2); }
    ;

label
    : SELECT bindings        { $$ = AS(SELECT, @$, $2); }
    | GUARD expressions      { $$ = AS(GUARD, @$, $2); }
    | SYNC sync              { $$ = $2; }
    | ASSIGN expressions     { $$ = AS(UPDATE, @$, $2); }
    | PROBABILITY expression { $$ = NODE(WEIGHT, @$, $2); }
    ;

/* The declarations of UPPAAL 3 */

old_const
    : OLD_CONST { $$ = flagged(FLAG_CONST, NODE(TYPE_INT, @1, NULL, NULL)); }
    ;

old_constants
    : old_constant                   { $$ = NODE(LIST, @$, $1); }
    | old_constants ',' old_constant { $$ = APPEND($1, $3); }
    ;

old_constant
    : declarator initializer { $$ = NODE(DECLARATOR, @$, $1->items[0], $1->items[1], $2); }
    ;

old_parameters
    : old_parameter                    { $$ = NODE(LIST, @$, $1); }
    | old_parameters ';' old_parameter { $$ = APPEND($1, $3); }
    | old_parameters ',' declarator
        { $$ = APPEND($1, NODE(PARAMETER, @3, $1->items[$1->count - 1]->items[0], $3)); }
    ;

old_parameter
    : type declarator      { $$ = NODE(PARAMETER, @$, $1, $2); }
    | old_const declarator { $$ = NODE(PARAMETER, @$, $1, $2); }
    ;

/* Scenarios */

modes
    : MODES name optional_parameters '{' mode_members '}' { $$ = NODE(MODES, @$, $2, $3, $5); }
    ;

mode_members
    : %empty                   { $$ = EMPTY(LIST, @$); }
    | mode_members mode_member { $$ = ITEM($1, $2, @2); }
    | mode_members ';'
    | mode_members error       { RECOVER($1, @2); }
    ;

mode_member
    : local_declaration
    | edge
    | MODE names location_clauses ';'            { $$ = NODE(MODE, @$, $2, $3); }
    | mode_flags MODE names location_clauses ';' { $$ = flagged($1, NODE(MODE, @$, $3, $4)); }
    | SCENARIO name FROM name last_mode '{' events '}'
        { $$ = NODE(SCENARIO, @$, $2, $4, $5, $7); }
    | FORBIDDEN SCENARIO name FROM name last_mode '{' events '}'
        { $$ = NODE(FORBIDDEN, @$, $3, $5, $6, $8); }
    ;

last_mode
    : %empty  { $$ = NULL; }
    | TO name { $$ = $2; }
    ;

mode_flags
    : mode_flag
    | mode_flags mode_flag { $$ = $1 | $2; }
    ;

mode_flag
    : INITIAL { $$ = FLAG_INITIAL; }
    | FINAL   { $$ = FLAG_FINAL; }
    ;

events
    : %empty       { $$ = EMPTY(LIST, @$); }
    | events event { $$ = ITEM($1, $2, @2); }
    | events error { RECOVER($1, @2); }
    ;

event
    : name clauses ';' { $$ = NODE(EVENT, @$, $1, $2); }
    ;

optional_guard
    : %empty          { $$ = NULL; }
    | WHEN expression { $$ = $2; }
    ;

/* Nets */

net
    : NET name '{' net_members '}' { $$ = NODE(NET, @$, $2, $4); }
    ;

net_members
    : %empty                 { $$ = EMPTY(LIST, @$); }
    | net_members net_member { $$ = ITEM($1, $2, @2); }
    | net_members ';'
    | net_members error      { RECOVER($1, @2); }
    ;

net_member
    : MODULE name '{' net_members '}'                  { $$ = NODE(MODULE, @$, $2, $4); }
    | PLACE places ';'                                 { $$ = AS(PLACES, @$, $2); }
    | TRANSITION name ':' inputs ARROW outputs ';'     { $$ = NODE(TRANSITION, @$, $2, $4, $6); }
    | TRANSITION name ANY ':' inputs ARROW outputs ';' { $$ = flagged(FLAG_ANY, NODE(TRANSITION, @$, $2, $5, $7)); }
    | connection ';'
    | INITIAL CONFIGURATION name ';'                   { $$ = NODE(CONFIGURATION, @$, $3); }
    | RULE name FROM name TO name optional_guard '{' net_items '}'
                                                       { $$ = NODE(NET_RULE, @$, $2, $4, $6, $7, $9); }
    ;

places
    : place            { $$ = NODE(LIST, @$, $1); }
    | places ',' place { $$ = APPEND($1, $3); }
    ;

place
    : name
    | name MARKED { $$ = flagged(FLAG_MARKED, $1); }
    ;

inputs
    : %empty { $$ = EMPTY(LIST, @$); }
    | input_list
    ;

input_list
    : input                { $$ = NODE(LIST, @$, $1); }
    | input_list ',' input { $$ = APPEND($1, $3); }
    ;

input
    : name optional_interval { $$ = NODE(INPUT, @$, $1, $2); }
    ;

outputs
    : %empty { $$ = EMPTY(LIST, @$); }
    | names
    ;

connection
    : EVENT name ARROW name     { $$ = NODE(SIGNAL, @$, $2, $4); }
    | CONDITION name ARROW name { $$ = NODE(CONDITION, @$, $2, $4); }
    ;

net_items
    : %empty                 { $$ = EMPTY(LIST, @$); }
    | net_items net_item ';' { $$ = APPEND($1, $2); }
    | net_items error        { RECOVER($1, @2); }
    ;

net_item
    : ADD net_part                    { $$ = NODE(ADD, @$, $2); }
    | REMOVE net_part                 { $$ = NODE(REMOVE, @$, $2); }
    | RETIME name ARROW name interval { $$ = NODE(RETIME, @$, $2, $4, $5); }
    | MARK outputs                    { $$ = AS(MARK, @$, $2); }
    ;

net_part
    : connection
    | ARC name ARROW name optional_interval { $$ = NODE(ARC, @$, $2, $4, $5); }
    ;

/* Plants */

plant
    : PLANT name '{' plant_members '}' { $$ = NODE(PLANT, @$, $2, $4); }
    ;

plant_members
    : %empty                     { $$ = EMPTY(LIST, @$); }
    | plant_members plant_member { $$ = ITEM($1, $2, @2); }
    | plant_members ';'
    | plant_members error        { RECOVER($1, @2); }
    ;

plant_member
    : TOOL tools ';'                                     { $$ = AS(TOOLS, @$, $2); }
    | MACHINE name optional_cost '{' machine_members '}' { $$ = NODE(MACHINE, @$, $2, $3, $5); }
    | TRANSFER prices ';'                                { $$ = NODE(TRANSFER, @$, NULL, NULL, $2); }
    | TRANSFER name ARROW name prices ';'                { $$ = NODE(TRANSFER, @$, $2, $4, $5); }
    | PART name '{' operations '}'                       { $$ = NODE(PART, @$, $2, $4); }
    ;

tools
    : tool           { $$ = NODE(LIST, @$, $1); }
    | tools ',' tool { $$ = APPEND($1, $3); }
    ;

tool
    : name optional_cost { $$ = NODE(BINDING, @$, $1, $2); }
    ;

optional_cost
    : %empty          { $$ = NULL; }
    | COST expression { $$ = $2; }
    ;

prices
    : price        { $$ = NODE(LIST, @$, $1); }
    | prices price { $$ = APPEND($1, $2); }
    ;

price
    : COST expression { $$ = NODE(COST, @$, $2); }
    | TIME expression { $$ = NODE(TIME, @$, $2, NULL, NULL); }
    ;

machine_members
    : %empty                             { $$ = EMPTY(LIST, @$); }
    | machine_members machine_member ';' { $$ = APPEND($1, $2); }
    | machine_members error              { RECOVER($1, @2); }
    ;

machine_member
    : TOOLS names                   { $$ = AS(TOOLS, @$, $2); }
    | SETUP name                    { $$ = NODE(SETUP, @$, $2, EMPTY(LIST, @$)); }
    | SETUP name REACHES directions { $$ = NODE(SETUP, @$, $2, $4); }
    | CHANGE SETUP prices           { $$ = NODE(CHANGE, @$, NULL, NULL, $3); }
    | CHANGE TOOL prices            { $$ = flagged(FLAG_OF_TOOL, NODE(CHANGE, @$, NULL, NULL, $3)); }
    | CHANGE name ARROW name prices { $$ = NODE(CHANGE, @$, $2, $4, $5); }
    ;

directions
    : direction                { $$ = NODE(LIST, @$, $1); }
    | directions ',' direction { $$ = APPEND($1, $3); }
    ;

direction
    : name
    | '+' name { $$ = signed_name(parser, @$, '+', $2); }
    | '-' name { $$ = signed_name(parser, @$, '-', $2); }
    ;

operations
    : %empty               { $$ = EMPTY(LIST, @$); }
    | operations operation { $$ = ITEM($1, $2, @2); }
    | operations error     { RECOVER($1, @2); }
    ;

operation
    : OPERATION name demands ';' { $$ = NODE(OPERATION, @$, $2, $3); }
    ;

demands
    : %empty         { $$ = EMPTY(LIST, @$); }
    | demands demand { $$ = APPEND($1, $2); }
    ;

demand
    : TOOL name                        { $$ = NODE(TOOL, @$, $2); }
    | NEEDS directions                 { $$ = AS(NEEDS, @$, $2); }
    | TIME expression                  { $$ = NODE(TIME, @$, $2, NULL, NULL); }
    | TIME expression ON name          { $$ = NODE(TIME, @$, $2, $4, NULL); }
    | TIME expression ON name '.' name { $$ = NODE(TIME, @$, $2, $4, $6); }
    | AFTER names                      { $$ = AS(AFTER, @$, $2); }
    ;

%%

static bool is_among(yysymbol_kind_t symbol, const int *tokens, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (symbol == YYTRANSLATE(tokens[i]))
            return true;
    return false;
}

static ExpectedToken describe_symbol(yysymbol_kind_t symbol) {
    static const int operators[] = {
        '=', '?', '|', '^', '&', '<', '>', '+', '-', '*', '/', '%', '(', '[', '.', '\'', TOKEN_LE,
        TOKEN_BOX, TOKEN_DIAMOND, TOKEN_LEADS_TO, TOKEN_UNTIL};
    static const int expression_starts[] = {
        '(', '!', '-', '+', TOKEN_IDENTIFIER, TOKEN_INTEGER, TOKEN_REAL, TOKEN_STRING, TOKEN_TRUE,
        TOKEN_FALSE, TOKEN_FORALL, TOKEN_EXISTS};
    static const int type_starts[] = {
        TOKEN_IDENTIFIER, TOKEN_BOOL, TOKEN_BROADCAST, TOKEN_CHAN, TOKEN_CLOCK, TOKEN_CONST,
        TOKEN_INT, TOKEN_META, TOKEN_SCALAR, TOKEN_STRUCT, TOKEN_URGENT, TOKEN_VOID};
    return (ExpectedToken){
        .name = yysymbol_name(symbol),
        .is_soft_keyword = symbol >= YYSYMBOL_ACTION && symbol <= YYSYMBOL_WHEN,
        .is_operator = is_among(symbol, operators, COUNT_OF(operators)),
        .starts_expression = is_among(symbol, expression_starts, COUNT_OF(expression_starts)),
        .starts_type = is_among(symbol, type_starts, COUNT_OF(type_starts)),
    };
}

static int yyreport_syntax_error(const yypcontext_t *state, Parser *parser) {
    yysymbol_kind_t symbols[YYNTOKENS];
    ExpectedToken expected[YYNTOKENS];
    int count = yypcontext_expected_tokens(state, symbols, YYNTOKENS);
    for (int i = 0; i < count; i++)
        expected[i] = describe_symbol(symbols[i]);
    syntax_error_report(parser, expected, count < 0 ? 0 : (size_t)count);
    return 0;
}
