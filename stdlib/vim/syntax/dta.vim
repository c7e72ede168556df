" Syntax colouring for dtac's .dta models.
if exists("b:current_syntax")
  finish
endif

syntax iskeyword @,48-57,_,$,#
syntax keyword dtaType bool chan clock double int scalar string struct void
syntax keyword dtaType int8_t uint8_t int16_t uint16_t int32_t
syntax keyword dtaModifier broadcast committed const final hybrid initial marked meta typedef urgent
syntax keyword dtaBlock automaton machine modes module net part plant rule scenario
syntax keyword dtaItem action arc change condition configuration event location mode operation
syntax keyword dtaItem place query setup system tool tools transfer transition
syntax keyword dtaClause after any as at cancel cost deadline delayable do each eager expect
syntax keyword dtaClause first from invariant uncontrollable under within assume nonzeno
syntax keyword dtaClause lasts needs on priority rate reaches select start sync time to when
syntax keyword dtaVerb add forbid keep mark remove retime
syntax keyword dtaStatement assert default else for if return while
syntax keyword dtaOperator and exists forall imply not or sum xor
syntax keyword dtaConstant true false deadlock
syntax keyword dtaImport import pragma
syntax keyword dtaTemporal AF AG AX EF EG EX Pr bounds inf simulate sup
syntax keyword dtaTodo contained TODO FIXME

syntax match dtaTemporal "\<[AE]\(<>\|\[\]\)"
syntax match dtaOperator "\<since\ze\s*("
syntax match dtaArrow "--\=>"
syntax match dtaNumber "\<\d\+\(\.\d\+\)\=\([eE][-+]\=\d\+\)\=\>"
syntax match dtaQuotedName "`[^`]*`"
syntax region dtaString start=+"+ end=+"+ oneline
syntax match dtaComment "//.*" contains=dtaTodo,@Spell
syntax region dtaComment start="/\*" end="\*/" contains=dtaTodo,@Spell
syntax sync ccomment dtaComment

highlight default link dtaType Type
highlight default link dtaModifier StorageClass
highlight default link dtaBlock Structure
highlight default link dtaItem Structure
highlight default link dtaClause Keyword
highlight default link dtaVerb Keyword
highlight default link dtaStatement Statement
highlight default link dtaOperator Operator
highlight default link dtaArrow Operator
highlight default link dtaConstant Constant
highlight default link dtaImport Include
highlight default link dtaTemporal Special
highlight default link dtaNumber Number
highlight default link dtaString String
highlight default link dtaComment Comment
highlight default link dtaTodo Todo

let b:current_syntax = "dta"
