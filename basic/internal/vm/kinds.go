package vm

// Kind implements Expr.
func (v *Var) Kind() Kind { return v.kind }

// Kind implements Expr.
func (e Number) Kind() Kind { return e.Of }

// Kind implements Expr.
func (Literal) Kind() Kind { return String }

// Kind implements Expr.
func (e Element) Kind() Kind { return e.Array.kind }

// Kind implements Expr.
func (Arithmetic) Kind() Kind { return Single }

// Kind implements Expr.
func (Unary) Kind() Kind { return Single }

// Kind implements Expr.
func (Logic) Kind() Kind { return Integer }

// Kind implements Expr.
func (Compare) Kind() Kind { return Integer }

// Kind implements Expr.
func (e Choose) Kind() Kind { return e.Then.Kind() }

// Kind implements Expr.
func (e Apply) Kind() Kind { return e.Result }

// Kind implements Expr.
func (e Apply2) Kind() Kind { return e.Result }

// Kind implements Expr.
func (Concat) Kind() Kind { return String }

// Kind implements Expr.
func (Left) Kind() Kind { return String }

// Kind implements Expr.
func (Right) Kind() Kind { return String }

// Kind implements Expr.
func (Mid) Kind() Kind { return String }

// Kind implements Expr.
func (Len) Kind() Kind { return Integer }

// Kind implements Expr.
func (Asc) Kind() Kind { return Integer }

// Kind implements Expr.
func (Chr) Kind() Kind { return String }

// Kind implements Expr.
func (e Call) Kind() Kind { return e.Result }

// Kind implements Expr.
func (e Native) Kind() Kind { return e.Result }

// Kind implements Expr.
func (e Ref) Kind() Kind { return e.Target.Kind() }

// Kind implements Expr.
func (e Existing) Kind() Kind { return e.Var.kind }

// Kind implements Expr.
func (e Fail) Kind() Kind { return e.Of }
