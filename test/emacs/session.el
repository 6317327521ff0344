;;; Uses a.loc as a person would, and prints what was seen as JSON.  -*- lexical-binding: t -*-

(defconst patience-seconds 120)

(defun diagnostic (code)
  "The diagnostic that Flymake shows with this CODE."
  (seq-find (lambda (each)
              (equal code (plist-get (alist-get 'eglot-lsp-diag (flymake-diagnostic-data each)) :code)))
            (flymake-diagnostics)))

(defun wait-for (what condition)
  (let ((end (+ (float-time) patience-seconds)))
    (while (not (funcall condition))
      (when (> (float-time) end) (error "Waited in vain for %s: %S" what (mapcar #'flymake-diagnostic-text (flymake-diagnostics))))
      ;; A batch is never idle, so what idle timers would do is done here.
      (eglot--signal-textDocument/didChange)
      (accept-process-output nil 0.05)
      (flymake-start))))

(defun go-to (text)
  (goto-char (point-min))
  (search-forward text)
  (goto-char (match-beginning 0)))

(let (hover axiom)
  (find-file "a.loc")
  (run-hooks 'post-command-hook)
  (wait-for "a model and a warning" (lambda () (and (diagnostic "counter-model") (diagnostic "non-local"))))
  (go-to "a(7)")
  (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover text)))
  (wait-for "a hover" (lambda () hover))

  (let* ((place (flymake-diagnostic-beg (diagnostic "non-local")))
         (actions (eglot-code-actions place place)))
    (eglot--apply-workspace-edit (plist-get (seq-find (lambda (each) (eq t (plist-get each :isPreferred))) actions) :edit)))
  (wait-for "the warning to go" (lambda () (not (diagnostic "non-local"))))
  (go-to "Clauses")
  (setq axiom (thing-at-point 'line t))

  (go-to "50")
  (replace-match "40")
  (save-buffer)
  (wait-for "a proof" (lambda () (diagnostic "proved")))
  (princ (json-serialize (list :hover hover :axiom axiom :proof (flymake-diagnostic-text (diagnostic "proved"))))))
